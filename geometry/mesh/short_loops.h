#pragma once

#include <vector>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/solvers/path_search.h"

namespace subfield {

/// An interior edge, in the greedy tree and cotree of Erickson and Whittlesey (2005). The tree is that of the shortest
/// paths from where a cut may end. Each other edge closes a loop, or a line between two such ends.
struct LoopEdge {
  /// `paths` has reached both its ends.
  LoopEdge(int own, int other, int tail, int head, double length, const PathSearch& paths)
      : halfedge(own),
        twin(other),
        loop_length(paths.distance(tail) + length + paths.distance(head)),
        is_on_path(paths.last_step_to(head).from == tail || paths.last_step_to(tail).from == head) {}

  int halfedge;
  int twin;
  double loop_length;
  bool is_on_path;
};

/// Glues the faces across the edges, in their order, and returns the halfedges of those that would close a ring of
/// faces. With the longest loops first and the paths last, those are the shortest cut.
inline std::vector<bool> edges_left_open(const std::vector<LoopEdge>& edges, int face_count) {
  std::vector<bool> open(3 * face_count, false);
  DisjointSets glued(face_count);
  for (const LoopEdge& edge : edges) {
    if (!glued.unite(face_of(edge.halfedge), face_of(edge.twin))) open[edge.halfedge] = open[edge.twin] = true;
  }
  return open;
}

}  // namespace subfield
