#include "subfield/stages/support/chain.h"

#include "subfield/formats/content.h"
#include "subfield/formats/io/files.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/stages/support/registry.h"

namespace subfield {

Chain::Chain(const Path& input) : job_{stem_of(input), input} {
  job_.stages.emplace_back("mesh", find_type(stage_registry(), "import"));
}

Chain::Chain(Record start) : Chain(Path()) { start_ = std::move(start); }

Stage& Chain::add(const std::string& name, const std::string& type, const Words& inputs) {
  std::vector<int> places;
  for (const std::string& input : inputs.empty() ? Words{last().name} : inputs)
    places.push_back(find_stage(job_.stages, input));
  return job_.stages.emplace_back(name, find_type(stage_registry(), type), places);
}

JobResult Chain::run(const EventSink& sink) {
  for (Stage& stage : job_.stages) {
    stage.require_complete();
    stage.locate_files([](const Parameter& parameter, const std::string& text) {
      if (parameter.type == Parameter::Type::output) OutputFile{text};  // Fails now, not after the work.
      return Path(text);
    });
  }
  Words reasons(job_.stages.size(), "it is new");
  if (start_) {
    reasons.front().clear();
    require_job_fits(job_, reasons, get_mesh(*start_).face_count());
  } else {
    require_input_fits(job_, reasons);  // Planning reads the whole file.
  }
  Plan plan = make_plan(job_, {});
  plan.reasons = reasons;
  plan.start = start_;
  return run_job(job_, plan, 1, sink);
}

}  // namespace subfield
