#pragma once

#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The vertices on creases and boundaries that are corners to the field, though the surface is smooth along them:
/// - one with holonomy, where the crease's two sides would otherwise be refined in different ways;
/// - one where the line turns from one isoline of the map onto another, as rounding the turn would leave both.
/// A mesh without creases or corners has none.
std::vector<int> field_corners(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
