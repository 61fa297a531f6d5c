#pragma once

#include <vector>

#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// Whether the two sides of halfedge `h` have different coordinates.
inline bool is_seam(const Topology& mesh, const CornerUVs& uv, int h) {
  const int t = mesh.twin(h);
  return t >= 0 && (uv[h] != uv[next(t)] || uv[next(h)] != uv[t]);
}

/// The distinct corners: number v is the first of vertex v, and those that seams add follow.
struct UVVertices {
  UVVertices(const Topology& mesh, const CornerUVs& uv);

  std::vector<int> of_corner;
  /// One corner of each.
  std::vector<int> corner;
};

}  // namespace subfield
