#pragma once

#include <vector>

#include "subfield/formats/cad/step/bodies.h"

namespace subfield::cad {

/// Has OpenCASCADE give each face its triangles. Returns the faces that those do not fill.
Body triangulate(const Body& body, double deflection);

}  // namespace subfield::cad
