#pragma once

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// Whether any mesh has a `plain_field` of this many vectors.
inline bool has_plain_field(int n) { return n % 4 == 0 || n % 6 == 0; }

/// `field` with a valid map that needs no search on each component on which its own has a flipped face. Each face is
/// half of a square there, or else an equilateral triangle, and the map is then polished. Its cones are many.
///
/// `field` is curl-free. One without vectors is replaced everywhere.
DirectionalField plain_field(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
