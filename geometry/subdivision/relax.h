#pragma once

#include <span>

#include "subfield/geometry/parameterization/seamless_level.h"

namespace subfield {

/// Moves the vertices around each face whose distortion exceeds the limit of its cage face, to lower it. No face
/// collapses on the way, and only smooth vertices without holonomy move.
void relax_level(const SeamlessLevel& level, std::span<const double> cage_limits, std::span<EdgePair> map);

}  // namespace subfield
