#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// How well the places of a surface are seen from outside, by coarse depth maps from all around.
class Exposure {
 public:
  explicit Exposure(const TriangleMesh& mesh);

  /// The share of the views in front of a point that see it: 1 on a convex part, and 0 in a closed hollow.
  double at(const Vec3& point, const Vec3& normal) const;

 private:
  static constexpr int pixels = 40;

  struct View {
    /// From the mesh's centre, to pixels and a height toward the eye.
    Eigen::Matrix3d axes;
    std::vector<double> heights;
  };

  /// Its pixel in a view, and its height.
  std::pair<int, double> seen_in(const View& view, const Vec3& point) const;

  Vec3 centre_;
  std::vector<View> views_;
};

}  // namespace subfield
