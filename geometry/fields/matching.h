#pragma once

/// @file
/// From raw vectors to a field: its matching and its singularities.

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// A field from raw F x N vectors, with the matching of least rotation and its singularities. The vectors are put in
/// counter-clockwise order from the first. Those off their face by more than a file's rounding are projected to it.
DirectionalField principal_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors);

/// The same with the matching of least curl.
DirectionalField curl_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors);

/// The same with a given matching per halfedge. It refers to the vectors' order, so that is kept, unless most faces
/// list theirs clockwise: then both are reversed.
DirectionalField given_matching(const TriangleMesh& mesh, int n, std::span<const Vec3> vectors, Buffer<int> matching);

/// The interior vertices of the faces on which all vectors are zero, ascending. The field has no direction on the way
/// around them, so their index is undefined.
std::vector<int> vertices_without_index(const Topology& mesh, const DirectionalField& field);

/// The singularities of the field's vectors under its matching. A vertex without an index is none.
std::vector<Singularity> find_singularities(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
