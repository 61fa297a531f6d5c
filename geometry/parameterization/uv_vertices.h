#pragma once

#include <vector>

#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// Whether the two sides of halfedge `h` have different coordinates.
inline bool is_seam(const Topology& mesh, const CornerUVs& uv, int h) {
  const int t = mesh.twin(h);
  return t >= 0 && (uv[h] != uv[next(t)] || uv[next(h)] != uv[t]);
}

/// The distinct corners of a mesh. Number v is the first of vertex v, and the others follow.
struct CornerNumbers {
  std::vector<int> of_corner;
  /// One corner of each.
  std::vector<int> corner;
};

/// Those that the map's seams part.
CornerNumbers uv_vertices(const Topology& mesh, const CornerUVs& uv);

}  // namespace subfield
