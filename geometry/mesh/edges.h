#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Edges are numbered in the order of the halfedges that own them.
struct Edges {
  explicit Edges(const Topology& mesh);
  int count() const { return static_cast<int>(owner.size()); }

  Buffer<int> of_halfedge;
  Buffer<int> owner;
};

/// 1 if halfedge `h` points as its edge does, and else -1.
inline double edge_sign(const Topology& mesh, int h) { return mesh.owns_edge(h) ? 1 : -1; }

}  // namespace subfield
