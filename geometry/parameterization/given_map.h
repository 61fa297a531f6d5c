#pragma once

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/parameterization/integrate.h"

/// The combed field against which to `measure` a map that was made elsewhere, and so has seams of its own.
namespace subfield {

/// The map's gradients, with the rotations across its seams as their matching, and its cones as their singularities.
DirectionalField gradients_of_map(const TriangleMesh& mesh, const CornerUVs& uv, int n);

/// `field`, combed as the map is. If the two do not have the same holonomy, it is the map's gradients instead.
DirectionalField combed_as_map(const TriangleMesh& mesh, const DirectionalField& field, const CornerUVs& uv);

}  // namespace subfield
