#pragma once

/// @file
/// From any surface to a quad mesh, in one call.

#include <optional>

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/subdivision/cage.h"

namespace subfield {

/// The options of `make_quads`.
struct QuadOptions {
  /// About how many.
  int quads = 10'000;
};

/// What the command `quads` chooses for a count. The integers are found on a cage, whose size hardly grows with the
/// count. Subdivision then makes the map smooth at the scale of the quads.
struct QuadPlan {
  /// For `fit_cage`.
  CageOptions cage;
  /// Of subdivision.
  int levels = 0;
};
/// Each `attempt` after 0 has a finer cage, which gives the map more room at small features.
QuadPlan plan_quads(int quads, int attempt = 0);

/// The other way, for a dense scan: the map is found on a decimation, and prolonged to a finer one. The quads are as
/// good, and no cage has to be measured against the scan.
struct ScanPlan {
  /// Of the decimation that gets the map.
  int map_faces = 0;
  /// Of that one's own decimation, on which the integers are found.
  int coarse_faces = 0;
};
/// From here on, that is quicker.
inline constexpr int least_scan_faces = 500'000;
/// Nothing where a cage serves better. That is so for a surface with sharp lines, between which a field may need more
/// vertices, and for so many quads that they would show the scan's own faces.
std::optional<ScanPlan> plan_quads_on_scan(const TriangleMesh& surface, int quads);

/// How often `make_quads` and the command `quads` try for a sound result on a cage.
inline constexpr int quad_attempts = 3;

/// All steps from a surface to its quad mesh. Edges of the quads run along the surface's boundaries, and along the
/// creases that it has; `tag_feature_lines` finds those. `measure` tells whether the result is sound.
///
/// Throws InputError at once for a count that is out of range or does not fit in memory.
QuadMesh make_quads(const TriangleMesh& surface, const QuadOptions& options = {});

}  // namespace subfield
