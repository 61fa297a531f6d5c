#pragma once

#include "subfield/pipeline/job.h"

namespace subfield {

/// How much memory and work a job takes, by the `Cost` and the `Size` that its stages declare.

struct Load {
  Size size;
  double bytes = 0;
};

/// Of each stage, for an input of this many faces.
std::vector<Load> stage_loads(const Job& job, double faces);

/// Looks at each input once, if the jobs come in order.
class MemoryEstimator {
 public:
  /// In bytes, and meant to be too high rather than too low: a cluster kills a job that takes more than it asked for.
  double peak_of(const Job& job);

 private:
  Path input_;
  InputSize size_;
};

/// Per stage, a guess of its share of the job's time. They sum to 1.
std::vector<double> shares_of_work(const Job& job);

/// Throws MemoryError if one of the stages that have a reason to run is sure not to fit in memory.
void require_job_fits(const Job& job, const Words& reasons, double faces);

/// The same before any work: from the stored result of reading the file, or else from its header or a sample of it.
void require_input_fits(const Job& job, const Words& reasons);

}  // namespace subfield
