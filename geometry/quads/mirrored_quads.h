#pragma once

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/symmetry/mirror_plane.h"

namespace subfield {

/// Quads, with their edges on creases and their vertices on corners.
struct LinedQuads {
  QuadMesh mesh;
  Features features = {};
};

/// As the components of one mesh.
LinedQuads joined(std::span<const LinedQuads> parts);

/// Their mirror image, which faces outward as they do.
LinedQuads image_of(const LinedQuads& quads, const MirrorPlane& plane);

/// The quads of a `half_of` the `whole` and their image, joined along the cut.
LinedQuads with_image(const LinedQuads& half, const MirrorPlane& plane, const InputSurface& whole);

}  // namespace subfield
