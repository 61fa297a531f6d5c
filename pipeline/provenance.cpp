#include "subfield/pipeline/provenance.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/escape.h"
#include "subfield/pipeline/stored_results.h"

namespace subfield {

void put_provenance(Record& record, const Job& job, const Plan& plan, int index, const StageContext& context) {
  const Stage& stage = job.stages[index];
  record.set_text("stage", stage.name);
  record.set_text("stage_type", stage.type->name);
  record.set_text("key", plan.identities[index].key);
  record.set_text("parameters", stage.parameters.json());
  record.set_text("inputs", plan.identities[index].inputs);
  record.set_text("notes", fmt::format("{}", fmt::join(context.notes, "\n")));
  record.set_text("warnings", fmt::format("{}", fmt::join(context.warnings, "\n")));
  Words steps;
  for (const int s : with_ancestors(job.stages, index)) {
    const Stage& step = job.stages[s];
    steps.push_back(fmt::format(R"({{"stage": {}, "type": "{}", "key": "{}", "parameters": {}}})",
                                json_string(step.name), step.type->name, plan.identities[s].key,
                                step.parameters.json()));
  }
  record.set_text("provenance", fmt::format("[{}]", fmt::join(steps, ",\n ")));
  if (!context.stored || !stage.type->writes_files) return;
  record.set_text("job", job.name);
  put_written_files(record, context.files, job.folder);
}

}  // namespace subfield
