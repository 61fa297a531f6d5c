#pragma once

#include "subfield/formats/picture/image.h"
#include "subfield/formats/picture/options.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// The quads with their edges, in the view that `surface` has in other pictures. Irregular vertices are balls, in the
/// colours of their singularities and with their valences in the legend. Inverted quads are red.
Image render_quads(const QuadMesh& mesh, const TriangleMesh& surface, const PictureOptions& options);

}  // namespace subfield
