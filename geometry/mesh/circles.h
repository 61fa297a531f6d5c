#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A sharp line that is round: the rim of a hole or a pin, or an arc of one.
struct Circle {
  Vec3 centre;
  /// Of length 1.
  Vec3 axis;
  double radius = 0;
  /// The angle that the line spans.
  double turn = 0;

  double distance_to(const Vec3& point) const;
  /// Whether the line may pass through the point. It may be an ellipse, or a polygon.
  bool is_near(const Vec3& point) const { return distance_to(point) < radius / 4; }
};

/// Those that span about a right angle or more, in even steps.
std::vector<Circle> circles_of(const TriangleMesh& mesh);

}  // namespace subfield
