#pragma once

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

/// What the field's locks ask of its mode 1: that the locked vector has no part across the direction, and, for an edge
/// and N of 3 or more, that the edge's image runs along that vector's axis.
std::vector<FormCondition> lock_conditions(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
