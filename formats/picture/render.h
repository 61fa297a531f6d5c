#pragma once

#include "subfield/formats/picture/image.h"
#include "subfield/formats/picture/options.h"
#include "subfield/formats/scene/scene.h"

namespace subfield {

/// The shaded surface with a checkerboard and its seams, with glyphs, or with a scalar and its colour bar; or the
/// quad mesh.
/// Singularities are balls: warm for a positive index and cool for a negative one.
/// Throws InputError if the scene has nothing of that name.
Image render(const Scene& scene, const PictureOptions& options);

/// The memory that it takes to render a picture of this width, and to pack it, besides what grows with the mesh.
double picture_bytes(int width);

}  // namespace subfield
