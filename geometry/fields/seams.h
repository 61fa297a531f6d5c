#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// Where a matching is cut, and the renumbering of vectors that makes it zero everywhere else.
struct Seams {
  /// Per halfedge.
  std::vector<bool> cut;
  /// Per face, the vector that combing makes vector 0.
  std::vector<int> first_vector;

  /// The matching across `h` after combing.
  int combed(const Topology& mesh, std::span<const int> matching, int n, int h) const {
    if (mesh.twin(h) < 0) return 0;
    return modulo(matching[h] + first_vector[face_of(h)] - first_vector[face_of(mesh.twin(h))], n);
  }
};

/// Short seams through the vertices with holonomy. A matching that is combed already keeps its seams, unless they are
/// much longer than need be.
/// They also reach the vertices `ends`, and keep off the halfedges marked in `avoided`.
Seams find_seams(const TriangleMesh& mesh, std::span<const int> matching, int n, std::span<const int> ends = {},
                 const std::vector<bool>& avoided = {});

/// Seams along these halfedges, which must leave no ring of faces around a vertex with holonomy.
Seams seams_along(const Topology& mesh, std::span<const int> matching, int n, std::vector<bool> cut);

/// The seams with these halfedges. Throws InputError unless they are interior, and the field is combed along them.
Seams given_seams(const Topology& mesh, const DirectionalField& field, std::span<const int> halfedges);

/// As `comb`, along seams that are found already: those of the mesh, or of its cage.
DirectionalField comb(const Topology& mesh, const DirectionalField& field, const Seams& seams);

/// A field's mesh and matching, as far back up the subdivision as the matching allows.
struct CoarseMatching {
  /// The cage's faces, at the fine mesh's positions.
  TriangleMesh cage;
  Buffer<int> matching;
  /// Between `cage` and the field's mesh.
  int levels = 0;
};
CoarseMatching coarse_matching(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
