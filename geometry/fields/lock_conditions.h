#pragma once

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

/// What the field's locks ask of its mode 1. For N = 1 and 2 there is no map, and an edge only holds its vector.
std::vector<FormCondition> lock_conditions(const TriangleMesh& mesh, const DirectionalField& field);

/// The field's locks, with those edges made isolines where a tangent vector would cost too much.
///
/// An isoline asks one thing of each vertex on it, and can nearly always be had. A vector that is also tangent ties
/// down the vertex opposite the edge, and two edges of a curved line can tie one vertex to two places,
/// which collapses them.
std::vector<Lock> affordable_locks(const TriangleMesh& mesh, DirectionalField field);

}  // namespace subfield
