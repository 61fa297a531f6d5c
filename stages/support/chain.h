#pragma once

#include <optional>

#include "subfield/pipeline/job_runner.h"
#include "subfield/pipeline/plan.h"

namespace subfield {

/// A job of stages in a row that stores nothing, for callers that have no config. Paths are taken as they are.
class Chain {
 public:
  /// It starts with the stage "mesh", which imports the file.
  explicit Chain(const Path& input);
  /// It starts with a result that is in memory, in the place of that stage.
  explicit Chain(Record start);

  /// Appends a stage. Its inputs are earlier ones; by default the last.
  Stage& add(const std::string& name, const std::string& type, const Words& inputs = {});
  Stage& last() { return job_.stages.back(); }
  const Job& job() const { return job_; }

  /// Throws at once for a file that cannot be used, and for what cannot fit in memory. A stage's failure is in the
  /// result.
  JobResult run(const EventSink& sink);

 private:
  Job job_;
  std::optional<Record> start_;
};

}  // namespace subfield
