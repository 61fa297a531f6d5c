#pragma once

#include <functional>

#include "subfield/geometry/repair/repair.h"

namespace subfield {

/// An edge of a face, with its lower point first.
struct SoupEdge {
  std::pair<int, int> ends;
  int halfedge = 0;
  bool operator<(const SoupEdge& other) const {
    return std::tie(ends, halfedge) < std::tie(other.ends, other.halfedge);
  }
};

/// Calls `visit` with each run of the soup's halfedges that join the same two points.
void for_each_edge(const TriangleSoup& soup, const std::function<void(std::span<const SoupEdge>)>& visit);

/// For each point, the lowest of the `candidates` that coincide with it, to 1e-10 of their extent; else itself.
std::vector<int> coincident_points(const TriangleSoup& soup, std::vector<int> candidates);

/// Merges the ends of border edges that coincide. Returns the pairs of points merged, the one that stays first.
std::vector<std::pair<int, int>> stitch_borders(TriangleSoup& soup);

}  // namespace subfield
