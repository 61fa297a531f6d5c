#pragma once

#include "subfield/pipeline/stage.h"

namespace subfield {

/// A stage as a config declares it: its inputs are still names.
struct DeclaredStage {
  Stage stage;
  Words inputs;
  /// "file:line" of its inputs.
  std::string place;
};

/// The stages with each after its inputs, and otherwise in the order given. Throws UsageError for an unknown input, a
/// cycle, or inputs of the wrong number or kind. Inputs of different kinds may be listed in any order.
std::vector<Stage> link_stages(const std::vector<DeclaredStage>& declared);

/// The DAG in Graphviz's language.
std::string to_dot(const std::vector<Stage>& stages);

}  // namespace subfield
