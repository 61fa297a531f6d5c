#pragma once

#include "subfield/geometry/quads/draped_quads.h"

namespace subfield {

/// Moves vertices over the surface until each quad's soundness is above `goal`, or nothing helps any more. It begins
/// with the vertices of the unsound quads, and takes in more of those around them as it goes.
void mend_quads(DrapedQuads& draped, double goal);

/// The last resort: frees the vertices of the quads that are still inverted from the surface, and moves them as little
/// as mends those. Returns how many it moved.
int lift_inverted_quads(DrapedQuads& draped);

}  // namespace subfield
