#pragma once

#include <string>

#include "subfield/formats/scene/picture_options.h"
#include "subfield/formats/scene/textured_model.h"

namespace subfield {

/// A PNG of the model under this texture, with its atlas beside it. To `show` "atlas" draws only that. The view is that
/// which `surface` has in other pictures.
std::string render_textured(const TexturedModel& model, Image texture, const TriangleMesh& surface,
                            const PictureOptions& options);

}  // namespace subfield
