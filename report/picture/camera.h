#pragma once

#include "subfield/formats/scene/picture_options.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// An orthographic view that shows the mesh's broad side, a little from above, and fills a picture with it.
class Camera {
 public:
  /// The options' angles turn it from there.
  Camera(const TriangleMesh& mesh, const PictureOptions& options, bool leaves_room_for_legend);

  /// To a canvas's coordinates.
  Vec3 point(const Vec3& p) const { return scale_ * direction(p) + shift_; }
  Vec3 direction(const Vec3& v) const { return axes_ * v; }
  /// The rows point to the right, down and toward the eye.
  const Eigen::Matrix3d& axes() const { return axes_; }

 private:
  Eigen::Matrix3d axes_;
  double scale_ = 1;
  Vec3 shift_;
};

}  // namespace subfield
