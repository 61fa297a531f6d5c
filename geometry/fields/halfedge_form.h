#pragma once

/// @file
/// A vector field as a halfedge form, and the operators on that form which need no metric.
///
/// A packed halfedge form (2F) holds each face's vector dotted with its halfedges 0 and 1, counter-clockwise. Edges are
/// numbered in the order of the halfedges that own them, and point as those do.

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// The halfedge that entry `i` of a packed form lies on.
constexpr int packed_halfedge(int i) { return 3 * (i / 2) + i % 2; }

/// Calls `add(entry, sign)` for the entries of a packed form whose signed sum is its value on halfedge `h`.
template <class Add>
void for_each_packed_entry(int h, const Add& add) {
  if (h % 3 < 2) return add(2 * face_of(h) + h % 3, 1.0);
  add(2 * face_of(h), -1.0);
  add(2 * face_of(h) + 1, -1.0);
}

/// How many entries a packed form has.
inline Eigen::Index packed_size(const Topology& mesh) { return 2 * Eigen::Index{mesh.face_count()}; }

/// U, 3F x 2F: the form on all three halfedges.
SparseMatrix unpacking_operator(const Topology& mesh);
/// W, 2E x 2F: the mean 1-form, then half the curl. On the boundary they are the halfedge's value and zero.
SparseMatrix mean_curl_operator(const Topology& mesh);
/// W^-1, 2F x 2E. Its first E columns copy a 1-form to the halfedges.
SparseMatrix inverse_mean_curl_operator(const Topology& mesh);

/// d0_gamma, 2F x V.
SparseMatrix gradient_operator(const Topology& mesh);
/// Curl per interior edge, E x 2F: right halfedge minus left, both along the edge. Boundary rows are zero.
SparseMatrix curl_operator(const Topology& mesh);

}  // namespace subfield
