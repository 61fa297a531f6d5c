#pragma once

#include "subfield/pipeline/job.h"

/// How much memory and work a job takes, before it has run.
namespace subfield {

/// Looks at each input once, if the jobs come in order.
class MemoryEstimator {
 public:
  /// Counting an input's loops starts threads, so a process that forks workers must ignore them.
  enum class Loops { ignored, counted };

  explicit MemoryEstimator(Loops loops) : loops_(loops) {}

  /// In bytes, and meant to be too high rather than too low: a cluster kills a job that takes more than it asked for.
  double peak_of(const Job& job);

 private:
  Loops loops_;
  Path input_;
  InputSize size_;
};

/// Per stage, a guess of its share of the job's time. They sum to 1.
std::vector<double> shares_of_work(const Job& job);

/// Throws MemoryError if one of the stages that have a reason to run would not fit in memory, for an input of this
/// size.
void require_job_fits(const Job& job, const Words& reasons, const InputSize& size);

/// The same before any work: from the stored result of reading the file, or else from its header or a sample of it.
void require_input_fits(const Job& job, const Words& reasons);

}  // namespace subfield
