#pragma once

#include <optional>

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

/// What the field's locks ask of its mode 1. For N = 1 and 2 there is no map, and an edge only holds its vector.
std::vector<LinearConstraint> lock_constraints(const TriangleMesh& mesh, const DirectionalField& field);

/// The curl-free mode nearest to `mode`, the field's mode 1, that meets its locks.
Mode nearest_locked_mode(const TriangleMesh& mesh, const DirectionalField& field, const Mode& mode);

/// The field's locks, with those edges made isolines where a tangent vector would cost too much.
///
/// An isoline asks one thing of each vertex on it, and can nearly always be had. A vector that is also tangent ties
/// down the vertex opposite the edge, and two edges of a curved line can tie one vertex to two places,
/// which collapses them.
std::vector<Lock> affordable_locks(const TriangleMesh& mesh, DirectionalField field);

/// The field's locks, asking less where `map` misses them; nothing if it misses none, or only as rounding would.
///
/// Locks can contradict each other: two vectors on either side of an edge's normal can only be curl-free by vanishing.
/// A missed edge becomes an isoline, and a missed isoline goes. A missed vector goes only if no other lock that shares
/// a vertex with it has given way.
std::optional<std::vector<Lock>> eased_locks(const TriangleMesh& mesh, const DirectionalField& field,
                                             const Buffer<EdgePair>& map);

}  // namespace subfield
