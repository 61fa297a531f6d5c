#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/parameterization/displacements.h"

namespace subfield {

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
