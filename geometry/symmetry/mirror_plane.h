#pragma once

/// @file
/// Planes of symmetry.

#include "subfield/geometry/types.h"

namespace subfield {

/// The points p with `normal` . p = `offset`.
struct MirrorPlane {
  /// Of length 1.
  Vec3 normal = Vec3::UnitX();
  /// From the origin.
  double offset = 0;

  /// Positive on the side that the normal points to.
  double height_of(const Vec3& point) const { return normal.dot(point) - offset; }
  /// The nearest point of the plane.
  Vec3 foot_of(const Vec3& point) const { return point - height_of(point) * normal; }
  /// The mirror image.
  Vec3 image_of(const Vec3& point) const { return point - 2 * height_of(point) * normal; }
};

}  // namespace subfield
