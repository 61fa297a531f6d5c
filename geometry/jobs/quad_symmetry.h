#pragma once

#include "subfield/geometry/jobs/quad_piece.h"

namespace subfield {

/// Those that the options ask for. Throws InputError, with the distance, for an axis across which there is none.
Mirrors mirrors_for(const InputSurface& surface, const PieceOrder& order);

/// The quads of one side of the order's mirrors, and their images. If that is not good, or there is no mirror, those of
/// the whole piece.
PieceQuads quads_of_piece(const LinedPiece& piece, const PieceOrder& order, const Observer& observer);

}  // namespace subfield
