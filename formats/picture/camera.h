#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// An orthographic view that shows the mesh's broad side, a little from above, and fills a frame with it.
class Camera {
 public:
  /// The angles, in degrees, turn it from there. The frame is in pixels.
  Camera(const TriangleMesh& mesh, double azimuth, double elevation, const Eigen::AlignedBox2d& frame);

  /// To a canvas's coordinates.
  Vec3 point(const Vec3& p) const { return scale_ * direction(p) + shift_; }
  Vec3 direction(const Vec3& v) const { return axes_ * v; }

 private:
  Eigen::Matrix3d axes_;
  double scale_ = 1;
  Vec3 shift_;
};

}  // namespace subfield
