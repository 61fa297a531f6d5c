#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/metric.h"

namespace subfield {

/// A seamless map on one level, as each face's image in the plane.
struct SeamlessLevel {
  const TriangleMesh& mesh;
  std::span<const int> matching;
  int n;
};

/// Keeps one level of subdivision of a valid map valid, and returns how many fine vertices it held back.
///
/// Loop subdivision of the map is midpoint subdivision, which is valid, plus a displacement per vertex. Displacements
/// are scaled back until every face keeps a fifth of its midpoint area and has a positive area all along the way there.
/// So the fine map is reached from a valid one without a face ever collapsing, and every angle sum is still right.
/// Vertices only move in the plane, which keeps the curl zero.
int guard_level(const SeamlessLevel& coarse, std::span<const EdgePair> coarse_map, const SeamlessLevel& fine,
                std::span<EdgePair> fine_map);

/// Moves the vertices around each face whose distortion exceeds the limit of its cage face, to lower it. No face
/// collapses on the way, and boundary and branch vertices stay.
void relax_level(const SeamlessLevel& level, std::span<const double> cage_limits, std::span<EdgePair> map);

}  // namespace subfield
