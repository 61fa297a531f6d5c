#pragma once

#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/jobs/steps.h"

/// The ways to quads for one piece of a surface, from the best to the surest. `make_quads` shares out the pieces.
namespace subfield {

/// What is asked of a piece: its share of the whole's options.
struct PieceOrder {
  int quads = 0;
  /// Of the whole surface's area.
  double share = 1;
  /// That of the whole surface, by which distances are judged.
  double diagonal = 0;
  CreaseChoice creases = Creases::automatic;
  Steering steering = {};
  steps::Sources sources = steps::Sources::traced;
};

struct PieceQuads : QuadResult {
  /// That of the piece's creases.
  double crease_length = 0;
  /// The share of that on which the quads have no edges.
  double lost_creases = 0;
};

/// The best that any rung gives. It is certified, and compared with the piece's imported mesh.
PieceQuads quads_of_piece(const Surface& piece, const PieceOrder& order, const Observer& observer);

/// The last rung, which cannot fail: each face is cut into three quads, so they are the surface itself.
PieceQuads quads_of_own_faces(const Surface& piece, const PieceOrder& order);

}  // namespace subfield
