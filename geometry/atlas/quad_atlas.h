#pragma once

#include <span>

#include "subfield/geometry/atlas/atlas.h"
#include "subfield/geometry/mesh/creases.h"

/// @file
/// The atlas of a quad mesh.
namespace subfield {

/// Each chart is a rectangle of quads, and each strip of quads has a whole number of texels. So the texels line up
/// across every seam (Ray et al., "Invisible Seams", 2010). No chart reaches across one of the `creases`.
///
/// Throws InputError if the options are out of range, or their size cannot hold the charts.
Atlas quad_atlas(const QuadMesh& quads, const TextureOptions& options = {}, std::span<const VertexPair> creases = {});

}  // namespace subfield
