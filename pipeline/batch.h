#pragma once

#include "subfield/pipeline/plan.h"
#include "subfield/pipeline/progress.h"

namespace subfield {

struct BatchOptions {
  RunOptions run = {};
  /// How many jobs, or branches of one job, may compute at once.
  int jobs = 1;
  /// In all; each job gets its share.
  int threads = 1;
  /// Jobs start only while the sum of their estimates is below this, but one always runs.
  double memory = 0;
  /// Seconds per job; 0 for none.
  double time_limit = 0;
  /// Remove the files of stages that are no longer in the config, instead of only telling of them.
  bool prune = false;
};

/// Runs each job that has work in a Worker.
/// Returns the signal that stopped the run early (Ctrl-C or a termination), or 0.
int run_batch(const std::vector<Job>& jobs, const BatchOptions& options, Progress& progress);

}  // namespace subfield
