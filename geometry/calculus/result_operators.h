#pragma once

#include <span>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/solvers/sheets.h"

/// The matrices that tie a field, a map or some points to their mesh. Vectors are flattened from F x N x 3.
namespace subfield {

/// The packed halfedge form of each sheet of a field, 2F x N.
SheetValues packed_forms(const TriangleMesh& mesh, const DirectionalField& field);

/// The curl of those, E x 2FN, in one copy (sheets.h).
SparseMatrix sheet_curl_operator(const Topology& mesh, const DirectionalField& field);

/// 4F x 3NF: from the vectors to the Jacobian z -> a z + b conj(z) of their map, as Re a, Im a, Re b and Im b. z is in
/// a frame along the face's halfedge 0. N is 3 or more.
SparseMatrix jacobian_operator(const TriangleMesh& mesh, int n);

/// 6F x 3NF: from the vectors to the gradients that their map is to have, those of u and then those of v. For N = 1 and
/// 2, the latter are zero.
SparseMatrix map_gradient_operator(const Topology& mesh, int n);

/// 6F rows, likewise: its columns span the gradients of the maps that are seamless under the field's matching.
SparseMatrix seamless_gradients(const TriangleMesh& mesh, const DirectionalField& field);

/// 2K x 3NF: from the vectors to u and v of each singularity, seen from the first one of its component. It integrates
/// along a spanning tree of the faces. N is 4.
SparseMatrix cone_place_operator(const TriangleMesh& mesh, const DirectionalField& field);

/// P x V: the barycentric coordinates of each point, in the face that is given for it.
SparseMatrix interpolation_operator(const TriangleMesh& mesh, std::span<const Vec3> points, std::span<const int> faces);

}  // namespace subfield
