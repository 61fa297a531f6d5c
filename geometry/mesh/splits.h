#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

/// Local refinement. The surface, its creases and its corners stay as they are. So do the numbers of the vertices, and
/// one part of each face keeps its number. The result counts as a cage, even if the mesh was subdivided.
namespace subfield {

/// The same faces, as a cage.
TriangleMesh without_levels(const TriangleMesh& mesh);

struct SplitMesh {
  /// Nothing is split yet.
  explicit SplitMesh(const TriangleMesh& whole);

  /// At their middles. `halfedges` may name an edge twice.
  void split_edges(std::span<const int> halfedges);
  /// Each in three, at its centre.
  void split_faces(std::span<const int> faces);

  TriangleMesh mesh;
  /// Per face, the one of the whole mesh that it is a part of.
  std::vector<int> parents;
  /// Per halfedge, likewise; -1 if it lies inside a face.
  std::vector<int> parent_halfedges;
};

}  // namespace subfield
