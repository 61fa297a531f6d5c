#pragma once

/// @file
/// Moving a field's matching onto seams.

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// Renumbers each face's vectors so that the matching is zero except on the seams, which follow cage edges.
DirectionalField comb(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
