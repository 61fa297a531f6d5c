#pragma once

#include "subfield/geometry/jobs/quad_piece.h"
#include "subfield/geometry/quads/mirrored_quads.h"

namespace subfield {

/// The quads of a piece that is cut along its creases. Each patch gets a field and a grid of its own, and strips then
/// give them the same vertices where they meet. That holds any creases, at the price of more irregular vertices.
///
/// Throws SolverError if they cannot be joined.
LinedQuads quads_patch_by_patch(const Footing& piece, const PieceOrder& order);

}  // namespace subfield
