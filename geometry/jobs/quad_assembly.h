#pragma once

#include "subfield/geometry/jobs/quad_piece.h"

namespace subfield {

/// The quads of a surface of several components. Each is made by itself, with its share of the count, so that one which
/// is hard costs the others nothing. They are then joined, and moved apart where they cross.
PieceQuads quads_of_components(const Surface& input, const PieceOrder& whole, const Observer& observer);

}  // namespace subfield
