#include "subfield/formats/picture/camera.h"

#include "subfield/formats/picture/layout.h"

namespace subfield {
namespace {

/// How much of what faces this way lies in planes across it.
double flat_share(const TriangleMesh& mesh, const Vec3& eye) {
  constexpr double least_cosine = 0.9999;
  double flat = 0;
  double all = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Vec3 area = mesh.area_vector(f);
    const double seen = std::max(0.0, area.dot(eye));
    all += seen;
    if (seen * seen > least_cosine * area.squaredNorm()) flat += seen;
  }
  return all > 0 ? flat / all : 0;
}

struct Viewpoint {
  Vec3 eye;
  /// A plane is seen from straight ahead.
  bool is_plane = false;
};

Viewpoint broad_side(const TriangleMesh& mesh) {
  constexpr double preference = 1.3;  // For looking along z, with y up, as most files intend.
  constexpr double closed_share = 0.05;
  Vec3 shadow = Vec3::Zero();
  Vec3 facing = Vec3::Zero();
  double area = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Vec3 area_vector = mesh.area_vector(f);
    shadow += area_vector.cwiseAbs();
    facing += area_vector;
    area += area_vector.norm();
  }
  if (facing.norm() > 0.999 * area) return {facing.normalized(), true};
  Eigen::Index axis = 2;
  const double broadest = shadow.cwiseProduct(Vec3(1, 1, preference)).maxCoeff(&axis);
  const Vec3 eye = Vec3::Unit(axis);
  if (std::abs(facing[axis]) > closed_share * broadest) return {facing[axis] < 0 ? Vec3(-eye) : eye};
  // The flat underside of a part would hide all that there is to see.
  const double flat = flat_share(mesh, eye);
  return {flat > 0.85 && flat_share(mesh, -eye) < flat - 0.2 ? Vec3(-eye) : eye};
}

}  // namespace

Camera::Camera(const TriangleMesh& mesh, const PictureOptions& options, bool leaves_room_for_legend) {
  const auto [eye, is_plane] = broad_side(mesh);
  const double slant = is_plane ? 0 : 20;
  const Vec3 right = (std::abs(eye.y()) < 0.9 ? Vec3(Vec3::UnitY()) : Vec3(-Vec3::UnitZ())).cross(eye).normalized();
  axes_ << right.transpose(), eye.cross(right).transpose(), eye.transpose();
  axes_ = Eigen::AngleAxisd((options.elevation + slant) * pi / 180, Vec3::UnitX()) *
          Eigen::AngleAxisd(-(options.azimuth + slant) * pi / 180, Vec3::UnitY()) * axes_;
  axes_.row(1) *= -1;

  const Eigen::AlignedBox2d frame = picture_frame(options, leaves_room_for_legend);
  Eigen::AlignedBox3d box;
  for (const Vec3& p : mesh.positions()) box.extend(direction(p));
  scale_ = frame.sizes().cwiseQuotient(box.sizes().head<2>()).minCoeff();
  shift_ = Vec3(frame.center().x(), frame.center().y(), 0) - scale_ * box.center();
}

}  // namespace subfield
