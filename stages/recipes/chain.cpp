#include "subfield/stages/recipes/chain.h"

#include <algorithm>

#include "subfield/formats/io/gzip.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/stages/support/registry.h"

namespace subfield {

Chain::Chain(const Path& input) : job_{stem_of(input), input} { add("mesh", "import", {}); }

Chain::Chain(const Record& start) : Chain(Path()) {
  const auto extent = [&](const char* path, int axis) {
    return start.has(path) ? static_cast<double>(start.datasets.at(path).shape.at(axis)) : 0;
  };
  size_ = InputSize{.elements = extent("/mesh/faces", 0), .width = extent("/field/vectors", 1)};
  resume_from("mesh", start);
}

Stage& Chain::add(const std::string& name, const std::string& type) { return add(name, type, {last().name}); }

Stage& Chain::add(const std::string& name, const std::string& type, const Words& inputs) {
  std::vector<int> places;
  for (const std::string& input : inputs) places.push_back(find_stage(job_.stages, input));
  return job_.stages.emplace_back(name, find_type(stage_registry(), type), places);
}

Plan Chain::plan_until(const std::string& name) {
  for (Stage& stage : job_.stages) {
    stage.require_complete();
    stage.locate_files([](const Parameter& parameter, const std::string& text) {
      if (parameter.type == Parameter::Type::output) OutputFile{text};  // Fails now, not after the work.
      return Path(text);
    });
  }
  Words reasons(job_.stages.size(), "it is new");
  if (size_) {
    reasons.front().clear();
    require_job_fits(job_, reasons, *size_);
  } else {
    require_input_fits(job_, reasons);  // Planning reads the whole file.
  }
  Plan plan = make_plan(job_, {});
  std::fill(plan.reasons.begin() + find_stage(job_.stages, name) + 1, plan.reasons.end(), "");
  if (resumed_) {
    std::fill_n(plan.reasons.begin(), resumed_->first + 1, "");
    plan.given.insert(*resumed_);
  }
  return plan;
}

}  // namespace subfield
