#pragma once

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

/// The field's locks as linear constraints on its mode 1, which for N of 3 or more is the map's differential.
/// For N = 1 and 2 there is no map, and an edge only holds its vector.
std::vector<LinearConstraint> lock_constraints(const TriangleMesh& mesh, const DirectionalField& field);

/// The same for a lock on a vector, where only the map's `image` of its face is known. N is 3 or more.
LinearConstraint vector_constraint(const TriangleMesh& mesh, int n, const EdgePair& image, const Lock& lock);

/// The curl-free mode nearest to `mode`, the field's mode 1, that meets its locks.
Mode nearest_locked_mode(const TriangleMesh& mesh, const DirectionalField& field, const Mode& mode);

}  // namespace subfield
