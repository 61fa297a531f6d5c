#pragma once

#include "subfield/geometry/quads/draped_quads.h"

namespace subfield {

/// Moves the vertices over the surface until the corners are near right angles, while the quads keep about the sizes
/// that the map gave them. No step makes the worst quad at a vertex worse, unless that stays fair, so none inverts one.
void relax_quads(DrapedQuads& draped);

}  // namespace subfield
