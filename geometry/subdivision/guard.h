#pragma once

#include <span>

#include "subfield/geometry/parameterization/seamless_level.h"

namespace subfield {

/// Keeps one level of subdivision of a valid map valid, and returns how many fine vertices it held back.
///
/// Loop subdivision of the map is midpoint subdivision, which is valid, plus a displacement per vertex. Displacements
/// are scaled back until every face keeps a fifth of its midpoint area and has a positive area all along the way there.
/// So the fine map is reached from a valid one without a face ever collapsing, and every angle sum is still right.
/// Vertices only move in the plane, which keeps the curl zero. One on a crease moves along its isoline, if it has one.
int guard_level(const SeamlessLevel& coarse, std::span<const EdgePair> coarse_map, const SeamlessLevel& fine,
                std::span<EdgePair> fine_map);

}  // namespace subfield
