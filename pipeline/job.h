#pragma once

#include "subfield/pipeline/config.h"

namespace subfield {

/// One input under one combination of the sweep.
struct Job {
  std::string name;
  Path input;
  /// Empty if its stages are not stored.
  Path folder = {};
  std::vector<Stage> stages = {};
  /// Each "stage.parameter" of the sweep, with its value here.
  std::vector<std::pair<std::string, std::string>> swept = {};
  /// The folders of all jobs on this input, whose stage files this one can take if they have its keys.
  std::shared_ptr<const std::vector<Path>> family = {};

  Path file_of(int stage) const { return folder / (stages[stage].name + ".h5"); }
};

/// Ordered by input, then by combination. Throws UsageError if two files would be written to one place.
std::vector<Job> make_jobs(const Config& config);

}  // namespace subfield
