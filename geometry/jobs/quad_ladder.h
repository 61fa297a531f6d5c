#pragma once

#include "subfield/geometry/jobs/quad_piece.h"

/// The ways to quads for one piece of a surface, from the best to the surest.
namespace subfield {

/// The best that any rung gives. It is certified, and compared with the piece's imported mesh.
PieceQuads climb_ladder(const LinedPiece& piece, const PieceOrder& order, const Observer& observer);

/// The last rung, which cannot fail: each face is cut into three quads, so they are the surface itself.
PieceQuads quads_of_own_faces(const Surface& piece, const PieceOrder& order);

}  // namespace subfield
