#include "subfield/formats/picture/camera.h"

#include "subfield/geometry/mesh/metric.h"

namespace subfield {

Camera::Camera(const TriangleMesh& mesh, double azimuth, double elevation, const Eigen::AlignedBox2d& frame) {
  constexpr double preference = 1.3;  // For looking along z, with y up, as most files intend.
  Vec3 shadow = Vec3::Zero();
  Vec3 facing = Vec3::Zero();
  for (int f = 0; f < mesh.face_count(); ++f) {
    shadow += mesh.area_vector(f).cwiseAbs();
    facing += mesh.area_vector(f);
  }
  Eigen::Index axis = 2;
  const double broadest = shadow.cwiseProduct(Vec3(1, 1, preference)).maxCoeff(&axis);
  const bool flat = facing.norm() > 0.999 * 2 * total_area(mesh);
  const Vec3 eye = flat ? facing.normalized() : Vec3((facing[axis] < -0.05 * broadest ? -1 : 1) * Vec3::Unit(axis));
  const Vec3 right = (std::abs(eye.y()) < 0.9 ? Vec3(Vec3::UnitY()) : Vec3(-Vec3::UnitZ())).cross(eye).normalized();
  axes_ << right.transpose(), eye.cross(right).transpose(), eye.transpose();
  axes_ = Eigen::AngleAxisd((elevation + (flat ? 0 : 20)) * pi / 180, Vec3::UnitX()) *
          Eigen::AngleAxisd(-(azimuth + (flat ? 0 : 20)) * pi / 180, Vec3::UnitY()) * axes_;
  axes_.row(1) *= -1;

  Eigen::AlignedBox3d box;
  for (const Vec3& p : mesh.positions()) box.extend(direction(p));
  scale_ = frame.sizes().cwiseQuotient(box.sizes().head<2>()).minCoeff();
  shift_ = Vec3(frame.center().x(), frame.center().y(), 0) - scale_ * box.center();
}

}  // namespace subfield
