#pragma once

#include "subfield/geometry/fields/modes.h"

namespace subfield {

/// What a seamless map lives on, at one level. The map itself is each face's image in the plane.
struct SeamlessLevel {
  const TriangleMesh& mesh;
  std::span<const int> matching;
  int n;
};

/// Visits the halfedges out of `v`, each with the rotation from the plane of the ring's first face to that of its own.
template <class Visit>
void for_each_corner(const SeamlessLevel& level, const Roots& roots, int v, const Visit& visit) {
  int sheet = 0;
  level.mesh.for_each_outgoing(v, [&](int h) {
    visit(h, roots[sheet]);
    sheet = (sheet + level.matching[prev(h)]) % level.n;
  });
}

/// Moves a vertex that has no holonomy by `shift`, given in the plane of its ring's first face.
inline void move_vertex(const SeamlessLevel& level, const Roots& roots, std::span<EdgePair> map, int v, Complex shift) {
  for_each_corner(level, roots, v, [&](int h, Complex rotation) {
    map[face_of(h)] = move_corner(map[face_of(h)], h % 3, rotation * shift);
  });
}

}  // namespace subfield
