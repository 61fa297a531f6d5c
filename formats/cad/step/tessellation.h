#pragma once

#include <limits>

#include "subfield/formats/cad/step/bodies.h"

namespace subfield::cad {

/// Watertight triangles, as a body's faces share the points of their edges. They lie within the deflection, and within
/// a share of each body's size.
Tessellation tessellate(const std::vector<Body>& bodies, double deflection = std::numeric_limits<double>::infinity());

}  // namespace subfield::cad
