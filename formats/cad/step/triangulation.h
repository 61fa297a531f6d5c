#pragma once

#include <vector>

#include "subfield/formats/cad/step/bodies.h"

namespace subfield::cad {

/// Has OpenCASCADE give each face its triangles. Returns the faces that those do not fill.
Body triangulate(const Body& body, double deflection);

/// Without its edges that are shorter than this. Their ends may lie in the wrong order, so that a face's rim crosses.
Body without_short_edges(Body body, double length);

}  // namespace subfield::cad
