#include "subfield/geometry/parameterization/uv_vertices.h"

#include <algorithm>

#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

UVVertices::UVVertices(const Topology& mesh, const CornerUVs& uv) {
  std::vector<bool> cut(mesh.halfedge_count(), false);
  for (const int h : parallel_filter(mesh.halfedge_count(), [&](int i) { return is_seam(mesh, uv, i); })) cut[h] = true;
  const Buffer<int> wedges = wedge_numbers(mesh, cut);
  of_corner.assign(wedges.begin(), wedges.end());
  corner.resize(*std::max_element(of_corner.begin(), of_corner.end()) + 1);
  for (int h = 0; h < mesh.halfedge_count(); ++h) corner[of_corner[h]] = h;
}

}  // namespace subfield
