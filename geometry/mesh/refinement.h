#pragma once

#include "subfield/geometry/mesh/connectivity.h"

/// How a mesh and its quadrisection are numbered. Child 4f + c keeps corner c of face f as its own corner c, and 4f + 3
/// is the centre, turned by half a turn: halfedge c of every child is parallel to halfedge c of the parent. Coarse
/// vertices keep their numbers, and the midpoint of edge e is vertex V + e.
namespace subfield {

/// The halves of halfedge `h`, from its tail.
constexpr int first_half(int h) { return 12 * face_of(h) + 4 * (h % 3); }
constexpr int second_half(int h) { return 12 * face_of(h) + 3 * (next(h) % 3) + h % 3; }

/// The halfedge that cuts off corner `h`, in the corner's child, and its twin in the centre child.
constexpr int corner_cut(int h) { return next(first_half(h)); }
constexpr int centre_side(int h) { return 12 * face_of(h) + 9 + next(h) % 3; }

/// The coarse corner that is kept by the corner child in which fine halfedge `h` lies.
constexpr int parent_corner(int h) { return 3 * (face_of(h) / 4) + face_of(h) % 4; }

/// Piece `i` of the 2^levels into which halfedge `h` is divided.
constexpr int descendant(int h, int i, int levels) {
  for (int bit = levels - 1; bit >= 0; --bit) h = (i >> bit & 1) != 0 ? second_half(h) : first_half(h);
  return h;
}

/// The face in the middle of face `f`, after this many levels.
constexpr int central_descendant(int f, int levels) { return ((f + 1) << (2 * levels)) - 1; }

/// One quadrisection, by index arithmetic. Creases and corners are inherited.
Topology refine(const Topology& coarse, const Edges& edges);

/// Undoes all `fine.levels()` quadrisections. The result has no creases or corners.
Topology cage_topology(const Topology& fine);

/// `mesh` marked as the result of `levels` quadrisections. Throws InputError if it is not.
Topology with_levels(const Topology& mesh, int levels);

}  // namespace subfield
