#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

/// How a vertex may move in the plane, while its map stays an integer-grid map.
enum class Freedom : std::uint8_t {
  free,
  /// Along the straight held line that it lies on.
  slides,
  /// Not at all. It is a cone or a corner, or a held line turns, ends or branches there.
  pinned
};

/// What of a seamless map with N = 4 has to lie on the grid.
struct GridFeatures {
  /// `map` is the field's own, and valid.
  GridFeatures(const TriangleMesh& mesh, const DirectionalField& field, std::span<const EdgePair> map);

  /// Per halfedge, whether its edge is to run along an integer line: the field has a lock on it, or it is a sharp edge
  /// that is an isoline already.
  std::vector<bool> held;
  /// Per vertex.
  std::vector<Freedom> freedom;
};

}  // namespace subfield
