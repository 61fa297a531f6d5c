#pragma once

#include "subfield/pipeline/stage.h"

namespace subfield {

/// One input under one combination of the sweep.
struct Job {
  std::string name;
  /// Empty if the result of its first stage is given.
  Path input;
  /// Empty if its stages are not stored.
  Path folder = {};
  std::vector<Stage> stages = {};
  /// Each "stage.parameter" of the sweep, with its value here.
  std::vector<std::pair<std::string, std::string>> swept = {};
  /// The config that it is of, and the `selection` of that.
  Path config = {};
  std::string selection = {};
  /// Its place among the config's jobs; and that of the first job on its input, which all of a sweep have in common.
  std::size_t number = 0;
  std::size_t family = 0;

  Path file_of(int stage) const { return folder / (stages[stage].name + ".h5"); }
};

}  // namespace subfield
