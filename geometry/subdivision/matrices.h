#pragma once

/// @file
/// Subdivision as sparse matrices.

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// The subdivision of each space, fine by coarse, with elements numbered as in halfedge_form.h. They commute with the
/// differential operators: d0 S_V = S_1 d0, d1 S_1 = S_F d1, d0_gamma S_V = S_gamma d0_gamma, curl S_gamma = S_E curl.
struct SubdivisionMatrices {
  /// S_V: vertex functions (Loop).
  SparseMatrix vertices;
  /// S_1: 1-forms.
  SparseMatrix one_forms;
  /// S_E: integrated edge quantities.
  SparseMatrix edges;
  /// S_F: integrated face quantities (half-box spline).
  SparseMatrix faces;
  /// S_gamma: packed halfedge forms.
  SparseMatrix halfedge_forms;
};

/// All `levels` in one, multiplied up level by level. On a branched cover they are the branched operators.
SubdivisionMatrices subdivision_matrices(const Topology& coarse, int levels = 1);

/// S_V alone.
SparseMatrix loop_matrix(const Topology& coarse, int levels = 1);

}  // namespace subfield
