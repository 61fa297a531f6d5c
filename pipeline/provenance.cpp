#include "subfield/pipeline/provenance.h"

#include "subfield/pipeline/stored_results.h"

namespace subfield {

Json json_of(const Parameters& parameters) {
  Json json = Json::object();
  for (const auto& [name, value] : parameters.values)
    json[name] = std::visit([](const auto& held) { return Json(held); }, value);
  return json;
}

void describe_origin(Record& record, const Job& job, const Plan& plan, int index, const StageContext& context) {
  Provenance provenance{.steps = {}, .inputs = plan.identities[index].inputs};
  for (const int i : with_ancestors(job.stages, index)) {
    const Stage& stage = job.stages[i];
    provenance.steps.push_back({stage.name, stage.type->name, plan.identities[i].key, json_of(stage.parameters)});
  }
  put_provenance(record, provenance);
  put_messages(record, context.notes, context.warnings);
  if (!context.stored || !job.stages[index].type->writes_files) return;
  record.set_text("job", job.name);
  put_written_files(record, context.files, job.folder);
}

}  // namespace subfield
