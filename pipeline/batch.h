#pragma once

#include "subfield/pipeline/plan.h"
#include "subfield/pipeline/progress.h"

namespace subfield {

struct BatchOptions {
  RunOptions run = {};
  Shard shard = {};
  /// How many jobs, or branches of one job, may compute at once.
  int jobs = 1;
  /// In all; each job gets its share.
  int threads = 1;
  /// Jobs start only while the sum of their estimates is below this, but one always runs.
  double memory = 0;
  /// Seconds per job; 0 for none.
  double time_limit = 0;
  /// Remove the files of stages and jobs that are no longer in the config, instead of only telling of them.
  bool prune = false;
};

struct BatchOutcome {
  /// The signal that stopped the run early (Ctrl-C or a termination), or 0.
  int signal = 0;
  /// Whether a job failed that could succeed with more memory.
  bool out_of_memory = false;
  /// Jobs that have a result whose certificate does not hold, also from an earlier run.
  int uncertified = 0;
};

/// Runs each job of the shard that has work in a Worker, and then sees to the jobs that have left the config.
/// Throws UsageError, before any work, if the config would overwrite an input or write a file twice.
BatchOutcome run_batch(const JobList& jobs, const BatchOptions& options, Progress& progress);

}  // namespace subfield
