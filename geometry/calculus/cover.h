#pragma once

/// @file
/// The branched cover, on which an N-field is one vector field.

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// The N-sheeted branched cover that a field's matching defines, on which the field is a single vector field and every
/// operator is the branched one. Face k F + f is sheet k of face f, at every level of subdivision.
TriangleMesh branched_cover(const TriangleMesh& mesh, const DirectionalField& field);

/// The Loop subdivision of `base`, lifted to the subdivision of its `cover`.
TriangleMesh subdivide_cover(const Topology& cover, const TriangleMesh& base, int levels);

/// 2NF x 3NF: from the F x N x 3 vectors, flattened, to the packed halfedge form on the cover.
SparseMatrix cover_projection(const TriangleMesh& cover, int n);
/// 3NF x 2NF: the way back.
SparseMatrix inverse_cover_projection(const TriangleMesh& cover, int n);

/// The packed halfedge form of a field on its cover.
Eigen::VectorXd cover_form(const TriangleMesh& cover, const DirectionalField& field);
/// The F x N vectors of a packed halfedge form on the cover.
Buffer<Vec3> cover_vectors(const TriangleMesh& cover, int n, const Eigen::VectorXd& form);

/// The curl on each edge of the cover, straight from the flattened vectors.
SparseMatrix vector_curl_operator(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
