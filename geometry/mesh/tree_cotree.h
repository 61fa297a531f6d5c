#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

/// Eppstein's decomposition (2003). The *tree* spans the vertices, breadth first, from the boundaries and from one root
/// on each closed component. The *cotree* spans the faces, and crosses no edge of the tree.
class TreeCotree {
 public:
  /// The root of a closed component is the first of the `candidates` on it, if it has any. `mesh` must outlive this.
  TreeCotree(const Topology& mesh, const Components& components, std::span<const int> candidates = {});

  /// A halfedge of each interior edge that is in neither: two for each handle, and one for each boundary but the first.
  const std::vector<int>& generators() const { return generators_; }

  /// The halfedges that lead from its root to `v`, the last first.
  std::vector<int> path_to(int v) const;
  /// From a root through `h` to a root.
  std::vector<int> path_through(int h) const;
  int root_of(int v) const { return root_[v]; }

  /// The halfedge by which face `f` is left for the root of the cotree; -1 at that root.
  int toward_root(int f) const { return leaving_[f]; }

 private:
  void grow_tree(std::vector<int> queue);

  const Topology& mesh_;
  /// Per vertex.
  std::vector<int> root_;
  std::vector<int> arriving_;
  /// Per face.
  std::vector<int> leaving_;
  std::vector<int> generators_;
};

}  // namespace subfield
