#pragma once

#include "subfield/geometry/jobs/lined_input.h"
#include "subfield/geometry/jobs/quad_piece.h"

namespace subfield {

/// Quads whose sheets are still apart, though they have the same vertices along their junctions.
struct ConformingQuads : PieceQuads {
  /// With one vertex for each node, and so no longer a manifold if there are junctions.
  QuadResult with_shared_nodes() const;
  bool are_nearly_all_plain() const { return plain_quads > 0.9 * static_cast<double>(std::ssize(faces) - added_quads); }

  /// Per vertex, its number in that. Empty if each is its own.
  std::vector<int> nodes = {};
  /// Those that were added so that the groups keep their areas.
  int added_quads = 0;
  /// Those that could not go onto the exact surface.
  int inexact_vertices = 0;
};

/// Makes quads conform to their input: the sheets are joined, and the vertices go onto the exact surface. If there are
/// `spare_quads`, groups keep their areas with up to so many more, and the worst quads are rewired. Throws SolverError
/// if the sheets cannot be joined.
ConformingQuads conformed(const PieceQuads& quads, const LinedInput& input, const PieceOrder& order,
                          std::optional<int> spare_quads = {});

}  // namespace subfield
