#include "subfield/geometry/mesh/edges.h"

#include <utility>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

Edges::Edges(const Topology& mesh) : of_halfedge(mesh.halfedge_count()) {
  const int halfedges = mesh.halfedge_count();
  std::vector<int> first = parallel_partials<int>(halfedges, [&](int h, int& owned) { owned += mesh.owns_edge(h); });
  int total = 0;
  for (int& start : first) total += std::exchange(start, total);
  owner.resize(total);
  parallel_blocks(halfedges, default_block, [&](int begin, int end) {
    int edge = first[begin / default_block];
    for (int h = begin; h < end; ++h) {
      if (!mesh.owns_edge(h)) continue;
      of_halfedge[h] = of_halfedge[mesh.twin(h) < 0 ? h : mesh.twin(h)] = edge;
      owner[edge++] = h;
    }
  });
}

}  // namespace subfield
