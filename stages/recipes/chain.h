#pragma once

#include "subfield/pipeline/job_runner.h"

namespace subfield {

/// A job of stages in a row that stores nothing, for callers that have no config. Paths are taken as they are.
class Chain {
 public:
  /// It starts with the stage "mesh", which imports the file.
  explicit Chain(const Path& input);
  /// It starts with a result that is in memory, in the place of that stage.
  explicit Chain(const Record& start);

  /// Appends a stage, whose input is the last one.
  Stage& add(const std::string& name, const std::string& type);
  /// The same with these earlier stages as its inputs.
  Stage& add(const std::string& name, const std::string& type, const Words& inputs);
  Stage& last() { return job_.stages.back(); }
  const Job& job() const { return job_; }

  /// Takes this result in the place of the stage and of all before it.
  void resume_from(const std::string& name, Record result) {
    resumed_ = {find_stage(job_.stages, name), std::move(result)};
  }

  /// To run the job as far as this stage. Throws InputError for a file that cannot be used, and MemoryError.
  Plan plan_until(const std::string& name);

 private:
  Job job_;
  std::optional<std::pair<int, Record>> resumed_;
  /// Known if it starts in memory.
  std::optional<InputSize> size_;
};

/// Runs chains in this process, and tells the user of them in its own way.
class ChainRunner {
 public:
  virtual ~ChainRunner() = default;

  /// It may add stages at the end.
  virtual JobResult run(Chain chain) = 0;
  /// Only as far as this stage, so that its result can decide how to go on.
  virtual JobResult run_until(Chain chain, const std::string& name) = 0;
  virtual void tell(const std::string& line) = 0;
};

}  // namespace subfield
