#pragma once

#include <span>
#include <vector>

#include "subfield/formats/solver/deck.h"

namespace subfield {

/// "boundary_1" and so on, the longest first. Their sides, "boundary_1_side_1" and so on, end where the boundary
/// branches or turns by over 30 degrees. A ragged one, with over 64 of those, has none.
std::vector<BoundarySet> boundary_sets(std::span<const VertexPair> free_edges, std::span<const Vec3> nodes);

}  // namespace subfield
