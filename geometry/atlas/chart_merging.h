#pragma once

#include <functional>
#include <span>
#include <vector>

#include "subfield/geometry/atlas/chart.h"
#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// Closes those of the cuts between the charts of a seamless map that cost more as seams than the wasted corners of the
/// joined chart would, the costliest first. `cost_of(h)` is that of a seam along a halfedge of the mesh, and `side` is
/// that of the whole atlas; both are lengths in the map. Returns the cuts that are left.
std::vector<bool> without_needless_cuts(const Topology& mesh, std::span<const Singularity> cones,
                                        std::span<const Chart> charts, std::vector<bool> cut,
                                        const std::function<double(int)>& cost_of, double side);

}  // namespace subfield
