#pragma once

/// @file
/// The operators of Custers and Vaxman's table, in their integrated forms.
///
/// halfedge_form.h defines the packed halfedge form (2F) and the edges' numbers, and has the operators on that form
/// which need no metric: U, W, d0_gamma and curl. A vector field (3F) is flattened face by face.

#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// d0, E x V.
SparseMatrix exterior_derivative_0(const Topology& mesh);
/// d1, F x E.
SparseMatrix exterior_derivative_1(const Topology& mesh);
/// A, F x E: the sum of an unsigned quantity over each face's edges. Creases are left out: the curl on one is a jump
/// between its sides, and belongs to neither face.
SparseMatrix edge_sum_operator(const Topology& mesh);

/// P, 2F x 3F: a vector field's halfedge form.
SparseMatrix projection_operator(const TriangleMesh& mesh);
/// P^-1, 3F x 2F: the tangent field of a halfedge form.
SparseMatrix inverse_projection_operator(const TriangleMesh& mesh);

/// 3F x 3F: the gradient of a function that has a value per corner, and so may jump across seams.
SparseMatrix corner_gradient_operator(const TriangleMesh& mesh);

/// The same as a packed halfedge form, 2F x 3F: the function's differences along the halfedges.
SparseMatrix corner_difference_operator(const Topology& mesh);
/// d0_gamma^T M_gamma, V x 2F, for a plain or a restricted mass. It is minus the integrated divergence.
SparseMatrix divergence_operator(const Topology& mesh, const SparseMatrix& halfedge_mass);

/// M_V: a third of the area around each vertex.
SparseMatrix vertex_mass(const TriangleMesh& mesh);
/// M_E, the mass of integrated edge quantities: one over a third of the area of each edge's faces.
SparseMatrix edge_mass(const TriangleMesh& mesh);
/// M_F: the faces' areas.
SparseMatrix face_mass(const TriangleMesh& mesh);
/// M_X, 3F x 3F: each area three times.
SparseMatrix vector_mass(const TriangleMesh& mesh);
/// M_1: the diagonal Hodge star of 1-forms, half the sum of the opposite cotangents.
SparseMatrix one_form_mass(const TriangleMesh& mesh);
/// M_gamma = P^-T M_X P^-1, 2F x 2F, positive definite.
SparseMatrix halfedge_mass(const TriangleMesh& mesh);

/// L_V = d0_gamma^T M_gamma d0_gamma: the cotangent Laplacian, positive semidefinite.
SparseMatrix vertex_laplacian(const TriangleMesh& mesh);
/// JG_E = -P^-1 M_gamma^-1 curl^T, 3F x E: the turned gradient of a mid-edge function that is zero on the boundary.
SparseMatrix rotated_cogradient(const TriangleMesh& mesh);
/// L_E = curl M_gamma^-1 curl^T.
SparseMatrix edge_laplacian(const TriangleMesh& mesh);
/// L_gamma = curl^T M_E curl + div^T M_V^-1 div, symmetric. The pointwise Laplacian is M_gamma^-1 times it.
SparseMatrix hodge_laplacian(const TriangleMesh& mesh);
/// L_1 = M_1 d0 M_V^-1 d0^T M_1 + d1^T M_F^-1 d1, symmetric.
SparseMatrix one_form_laplacian(const TriangleMesh& mesh);

}  // namespace subfield
