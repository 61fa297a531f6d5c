#pragma once

#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// For each vertex and face of a new mesh the nearest of the input's, and the other way round.
SourceMap nearest_elements(const TriangleMesh& mesh, const InputSurface& input);

}  // namespace subfield
