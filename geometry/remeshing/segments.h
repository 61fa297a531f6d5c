#pragma once

#include <span>

#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield {

using Segment = std::array<Vec3, 2>;

/// Its face i is segment i, as a triangle without area. There must be one at least.
inline NearestPoint tree_of_segments(std::span<const Segment> segments) {
  Buffer<Vec3> points;
  Buffer<Face> faces;
  for (const auto& [from, to] : segments) {
    const int first = static_cast<int>(points.size());
    points.insert(points.end(), {from, to, to});
    faces.push_back({first, first + 1, first + 2});
  }
  return NearestPoint(TriangleMesh(std::move(points), std::move(faces)));
}

}  // namespace subfield
