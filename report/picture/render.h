#pragma once

#include "subfield/formats/scene/picture_options.h"
#include "subfield/report/picture/drawing.h"

namespace subfield {

/// What `show` stands for in this scene. Throws InputError if it has nothing of that name.
std::string shown_in(const Drawing& scene, const std::string& show);

/// A PNG of the shaded surface with a checkerboard and its seams, with streamlines or glyphs, or with a scalar and its
/// colour bar; or of the quad mesh. Singularities are balls: warm for a positive index and cool for a negative one.
std::string render_png(const Drawing& scene, const PictureOptions& options);

}  // namespace subfield
