#pragma once

#include "subfield/formats/scene/picture_options.h"
#include "subfield/formats/scene/scene.h"
#include "subfield/report/picture/projection.h"

namespace subfield {

/// A layer's vectors on a hexagonal grid of the picture, so that they are evenly spread on any mesh. N vectors are a
/// star. A single one is an arrow, which has its whole length from `full_length` on.
void add_glyphs(Canvas& canvas, const PictureOptions& options, const Projection& view, const Layer& layer,
                double full_length);

}  // namespace subfield
