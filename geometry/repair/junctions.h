#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Where three or more sheets meet along an edge, as a rib and its skin do. A manifold cannot have that, so the repair
/// has parted them, and they are found again by their positions. So are the two sides of the cut that a one-sided
/// surface needs. Solids that only touch are none, nor are the stray faces of a scan.
struct Junctions {
  explicit Junctions(const TriangleMesh& mesh);

  bool empty() const { return edges.empty(); }

  /// For each of their edges, its *pages*: a halfedge of each face on it.
  std::vector<std::vector<int>> edges;
  /// Per vertex, the lowest that it is joined with.
  std::vector<int> nodes;
};

}  // namespace subfield
