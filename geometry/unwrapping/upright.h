#pragma once

#include <vector>

#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

struct UprightMap {
  /// Combed along the seams.
  DirectionalField field;
  CornerUVs uv;
  /// A halfedge of each of their edges.
  std::vector<int> seams;
};

/// The same map with new seams, between which it is turned so that v grows along `up`, which has length 1. It stays on
/// the integer grid if it was. Seams keep off the `avoided` halfedges where they can; that may be empty.
UprightMap turned_upright(const TriangleMesh& mesh, const DirectionalField& combed, const CornerUVs& uv, const Vec3& up,
                          const std::vector<bool>& avoided);

}  // namespace subfield
