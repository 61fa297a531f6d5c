#pragma once

#include <vector>

#include "subfield/geometry/mesh/short_loops.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Short seams that open each component into a disc and reach every vertex marked in `terminals`.
///
/// It is the greedy system of loops of Erickson and Whittlesey, grown from all terminals and boundaries at once, which
/// between terminals is Mehlhorn's approximation of the Steiner tree.
class CutGraph {
 public:
  /// `mesh` must outlive this. The halfedges marked in `avoided` are never cut; they must not close a ring of faces.
  CutGraph(const TriangleMesh& mesh, std::vector<bool> terminals, const std::vector<bool>& avoided = {});

  /// Marks both halfedges of each interior edge that is cut. Edges marked in `preferred` are cut first.
  std::vector<bool> cut(const std::vector<bool>& preferred = {}) const;

 private:
  const Topology& mesh_;
  std::vector<bool> terminals_;
  /// The interior ones, the longest loops first.
  std::vector<LoopEdge> edges_;
};

/// A number for each corner, shared by the corners of a vertex that no cut separates.
/// The first such wedge of vertex v has the number v.
Buffer<int> wedge_numbers(const Topology& mesh, const std::vector<bool>& cut);

}  // namespace subfield
