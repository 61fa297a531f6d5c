#pragma once

#include "subfield/pipeline/stage.h"

namespace subfield {

/// The values that one parameter takes in turn.
struct SweepAxis {
  int stage = 0;
  std::string parameter;
  std::vector<Value> values;
};

struct Config {
  Path file;
  /// Relative paths start here.
  Path folder;
  /// Files, or patterns with `*`, `?`, `[...]` and `**`.
  Words inputs;
  /// "file:line" of `inputs`.
  std::string inputs_place;
  Path output;
  /// Seconds per job; 0 for none.
  double time_limit = 0;
  /// Each after its inputs.
  std::vector<Stage> stages;
  std::vector<SweepAxis> sweep;
  /// The overrides that have replaced the inputs or ended a sweep, a line each. With any, the jobs are not the file's.
  std::string selection;
};

/// Reads and validates a TOML config. `overrides` are "stage.parameter=value", or "key=value" for a key at the top; one
/// that names a swept parameter ends that sweep. Throws UsageError with the line.
Config load_config(const Path& path, const Registry& registry, const Words& overrides = {});

/// The same from a file's bytes.
Config parse_config(const Path& path, std::string bytes, const Registry& registry, const Words& overrides = {});

}  // namespace subfield
