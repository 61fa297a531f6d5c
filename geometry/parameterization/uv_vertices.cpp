#include "subfield/geometry/parameterization/uv_vertices.h"

#include <algorithm>

#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

CornerNumbers uv_vertices(const Topology& mesh, const CornerUVs& uv) {
  std::vector<bool> cut(mesh.halfedge_count(), false);
  for (const int h : parallel_filter(mesh.halfedge_count(), [&](int i) { return is_seam(mesh, uv, i); })) cut[h] = true;
  const Buffer<int> wedges = wedge_numbers(mesh, cut);
  CornerNumbers numbers{{wedges.begin(), wedges.end()}, std::vector<int>(std::ranges::max(wedges) + 1)};
  for (int h = 0; h < mesh.halfedge_count(); ++h) numbers.corner[wedges[h]] = h;
  return numbers;
}

}  // namespace subfield
