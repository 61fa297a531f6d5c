#pragma once

#include <vector>

#include "subfield/geometry/quads/hole_rings.h"

namespace subfield {

/// Per vertex of a cage, the size of so many cells: 1 where they are even, and less where the surface bends so much
/// within one that its form would be lost, and at the `rings`. `adapt` is as in `QuadOptions`.
std::vector<double> adapted_sizes(const TriangleMesh& cage, int cells, double adapt, const HoleRings& rings);

}  // namespace subfield
