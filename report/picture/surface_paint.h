#pragma once

#include "subfield/report/picture/colour_scale.h"
#include "subfield/report/picture/drawing.h"
#include "subfield/report/picture/projection.h"

/// The ways to colour a lit surface. Each refers to its arguments.
namespace subfield {

PaintedSurface plain_surface(const Projection& view);

/// Flipped faces have the colour of an alarm.
PaintedSurface checkered_surface(const Projection& view, const Drawing& scene);

PaintedSurface coloured_surface(const Projection& view, const Layer& layer, const ColourScale& scale);

}  // namespace subfield
