#pragma once

#include "subfield/geometry/repair/triangle_soup.h"

/// Joining what coincides. gaps.h is for what only comes close.
namespace subfield {

/// For each point, the lowest of the `candidates` that coincide with it, to 1e-10 of their extent; else itself.
std::vector<int> coincident_points(const TriangleSoup& soup, std::vector<int> candidates);

/// Merges the ends of those `border` halfedges that coincide. Returns the pairs of points merged.
std::vector<std::pair<int, int>> stitch_borders(TriangleSoup& soup, const std::vector<int>& border);

}  // namespace subfield
