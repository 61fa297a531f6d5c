#pragma once

#include <cstdint>

#include "subfield/geometry/parameterization/closed_forms.h"
#include "subfield/geometry/parameterization/seamless_level.h"

namespace subfield {

/// How a vertex may move in the plane, while its map keeps its cones' places and its held lines.
enum class Freedom : std::uint8_t {
  free,
  /// Along the straight held line that it lies on.
  slides,
  /// Not at all. It is a cone or a corner, or a held line turns, ends or branches there.
  pinned
};

/// For a vertex that is no cone, under a valid `map` with these `held` halfedges.
Freedom freedom_of(const Topology& mesh, const std::vector<bool>& held, std::span<const EdgePair> map, int v);

/// The same for every vertex.
std::vector<Freedom> vertex_freedoms(const Topology& mesh, const std::vector<bool>& held, std::span<const EdgePair> map,
                                     std::span<const Singularity> singularities);

/// A vertex without holonomy that may move.
struct MovingVertex {
  int vertex = 0;
  /// If it slides: along this unit vector, in the plane of its ring's first face. Else 0.
  Complex line = 0;
};

/// The changes of a map on `faces` when these vertices move. No translation across a seam changes. Both lists are
/// ascending, and `faces` has all those around the vertices.
ClosedForms displacements(const SeamlessLevel& level, std::span<const MovingVertex> moving, std::span<const int> faces);

}  // namespace subfield
