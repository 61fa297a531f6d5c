#pragma once

#include "subfield/geometry/remeshing/decimation.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// For each vertex and face of a new mesh the nearest of the input's, and the other way round. An element of a dense
/// mesh may get one that it lies just over, where another is a little nearer.
SourceMap nearest_elements(const TriangleMesh& mesh, const InputSurface& input);

/// The same for a decimation, whose vertices are the original's own. A vertex that was removed goes with the one that
/// it went into.
SourceMap nearest_elements(const Decimation& decimation, const TriangleMesh& original);

}  // namespace subfield
