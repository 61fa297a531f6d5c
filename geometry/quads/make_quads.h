#pragma once

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/subdivision/cage.h"

namespace subfield {

struct QuadOptions {
  /// About how many.
  int quads = 10'000;
};

/// What the command `quads` chooses for a count. The integers are found on a cage, whose size hardly grows with the
/// count. Subdivision then makes the map smooth at the scale of the quads.
struct QuadPlan {
  CageOptions cage;
  int levels = 0;
};
/// Each `attempt` after 0 has a finer cage, which gives the map more room at small features.
QuadPlan plan_quads(int quads, int attempt = 0);

/// How often `make_quads` and the command `quads` try for a sound result.
inline constexpr int quad_attempts = 3;

/// All steps from a surface to its quad mesh. Edges of the quads run along the surface's boundaries, and along the
/// creases that it has; `tag_feature_lines` finds those. `measure` tells whether the result is sound.
///
/// Throws InputError at once for a count that is out of range or does not fit in memory.
QuadMesh make_quads(const TriangleMesh& surface, const QuadOptions& options = {});

}  // namespace subfield
