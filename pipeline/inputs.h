#pragma once

#include "subfield/pipeline/config.h"

namespace subfield {

struct NamedInput {
  Path path;
  /// Different for each input, and fit to name a folder.
  std::string name;
};

/// The config's input files, each once, with each pattern's matches sorted. An input is named by its stem; if two share
/// one, by their extensions or folders too. Throws UsageError for a pattern that matches nothing.
std::vector<NamedInput> find_inputs(const Config& config);

}  // namespace subfield
