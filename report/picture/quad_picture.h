#pragma once

#include "subfield/formats/scene/picture_options.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// A PNG of the quads with their edges, in the view that `surface` has in other pictures. Irregular vertices are balls,
/// in the colours of their singularities and with their valences in the legend. Inverted quads are red. To `show`
/// "patches" colours the others by those.
std::string render_quads(const QuadMesh& mesh, const TriangleMesh& surface, const PictureOptions& options);

/// From their scaled Jacobians.
bool has_inverted_quads(std::span<const double> jacobians);

}  // namespace subfield
