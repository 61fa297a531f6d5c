#pragma once

#include <string>
#include <vector>

#include "subfield/formats/cad/step/bodies.h"

namespace subfield::cad {

struct StepFile {
  /// Each placed solid or closed shell, in millimetres. Every face has a group.
  std::vector<Body> solids;
  /// All other faces.
  Body sheets;
  std::string unit;
  std::vector<std::string> unread;
};

/// Throws, with the line or the entity, unless the file is whole and has a face.
StepFile read_step(const std::string& text);

}  // namespace subfield::cad
