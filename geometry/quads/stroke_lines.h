#pragma once

#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/quads/strokes.h"

namespace subfield {

/// The same surface with a crease along each of its strokes, so that the edges of quads of this size run there. A
/// stroke is left out where it runs close beside a sharp line, or an earlier stroke.
SplitMesh with_lines_along(const TriangleMesh& mesh, std::span<const Stroke> strokes, double cell);

/// The constraints for a cage of that surface. The hard ones on a stroke give way to pulls on all faces beside it.
std::vector<Constraint> with_pulls_along(const TriangleMesh& mesh, std::span<const Stroke> strokes, double cell,
                                         std::vector<Constraint> constraints);

}  // namespace subfield
