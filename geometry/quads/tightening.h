#pragma once

#include "subfield/geometry/quads/draped_quads.h"

namespace subfield {

/// Vertices on the surface do not make the quads between them lie on it. This moves those near the points that the
/// quads miss by most, such as tips and ridges, to lower the Hausdorff distance.
///
/// Returns the quads, each from the corner whose diagonal lies nearer to the surface, as programs split them there.
Buffer<Quad> tighten_quads(DrapedQuads& draped);

}  // namespace subfield
