#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/parameterization/seamless_level.h"

namespace subfield {

/// The distortion above which a descendant of each cage face is relaxed. A map that is stretched on purpose is left so.
std::vector<double> distortion_limits(const TriangleMesh& cage, std::span<const EdgePair> map);

/// Moves the vertices around each face whose distortion exceeds the limit of its cage face, to lower it. No face
/// collapses on the way, and only smooth vertices without holonomy move.
void relax_level(const SeamlessLevel& level, std::span<const double> cage_limits, std::span<EdgePair> map);

}  // namespace subfield
