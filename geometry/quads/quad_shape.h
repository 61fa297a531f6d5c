#pragma once

#include <algorithm>
#include <span>

#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// The corners of a quad, or of several side by side.
template <class Vector, class Number>
struct QuadCorners {
  /// Of the angle at corner `c`. The sine is seen along the normal, and is negative at a reflex corner.
  Number cosine(int c) const { return -directions[c].dot(directions[(c + 3) % 4]); }
  Number sine(int c) const { return directions[(c + 3) % 4].cross(directions[c]).dot(normal); }

  /// That of the diagonals.
  Vector normal;
  /// Of the sides.
  std::array<Vector, 4> directions;
};

/// The lengths and directions of one quad's sides. A side of no length has no direction.
struct QuadShape : QuadCorners<Vec3, double> {
  explicit QuadShape(const std::array<Vec3, 4>& corners) {
    normal = (corners[2] - corners[0]).cross(corners[3] - corners[1]).normalized();
    for (int c = 0; c < 4; ++c) {
      const Vec3 side = corners[(c + 1) % 4] - corners[c];
      lengths[c] = side.norm();
      directions[c] = side * (lengths[c] > 0 ? 1 / lengths[c] : 0);
    }
  }

  double scaled_jacobian() const { return std::min({sine(0), sine(1), sine(2), sine(3)}); }
  double aspect_ratio() const { return std::ranges::max(lengths) / std::ranges::min(lengths); }

  std::array<double, 4> lengths{};
};

/// As it is seen along its normal.
inline double area_of_quad(const std::array<Vec3, 4>& corners) {
  return (corners[2] - corners[0]).cross(corners[3] - corners[1]).norm() / 2;
}

inline std::array<Vec3, 4> corners_of(const Quad& quad, std::span<const Vec3> positions) {
  return {positions[quad[0]], positions[quad[1]], positions[quad[2]], positions[quad[3]]};
}

}  // namespace subfield
