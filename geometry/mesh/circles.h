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
};

/// Those that span about a right angle or more, in short steps. A slightly oval one counts.
std::vector<Circle> circles_of(const TriangleMesh& mesh);

}  // namespace subfield
