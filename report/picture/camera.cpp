#include "subfield/report/picture/camera.h"

#include "subfield/geometry/runtime/parallel.h"
#include "subfield/report/picture/layout.h"

namespace subfield {
namespace {

/// Sums of the faces' area vectors, by axis.
struct Shadows {
  void add(const Vec3& area_vector) {
    constexpr double least_squared_cosine = 0.9999;
    const double squared_area = area_vector.squaredNorm();
    Eigen::Array<double, 3, 2> parts;
    parts << area_vector.cwiseMax(0), (-area_vector).cwiseMax(0);
    all += parts;
    flat += parts * (parts.square() > least_squared_cosine * squared_area).cast<double>();
    area += std::sqrt(squared_area);
  }

  /// The columns are for the faces that look along each axis, and against it.
  Eigen::Array<double, 3, 2> all = Eigen::Array<double, 3, 2>::Zero();
  /// Of those that lie straight across it.
  Eigen::Array<double, 3, 2> flat = Eigen::Array<double, 3, 2>::Zero();
  double area = 0;
};

Shadows shadows_of(const TriangleMesh& mesh) {
  const auto add_face = [&](int f, Shadows& part) { part.add(mesh.area_vector(f)); };
  Shadows sum;
  for (const Shadows& part : parallel_partials<Shadows>(mesh.face_count(), add_face))
    sum = {sum.all + part.all, sum.flat + part.flat, sum.area + part.area};
  return sum;
}

struct Viewpoint {
  Vec3 eye;
  /// A plane is seen from straight ahead.
  bool is_plane = false;
};

Viewpoint broad_side(const TriangleMesh& mesh) {
  constexpr double preference = 1.3;  // For looking along z, with y up, as most files intend.
  constexpr double closed_share = 0.05;
  const auto [all, flat, area] = shadows_of(mesh);
  const Vec3 shadow = all.col(0) + all.col(1);
  const Vec3 facing = all.col(0) - all.col(1);
  if (facing.norm() > 0.999 * area) return {facing.normalized(), true};
  Eigen::Index axis = 2;
  const double broadest = shadow.cwiseProduct(Vec3(1, 1, preference)).maxCoeff(&axis);
  const Vec3 eye = Vec3::Unit(axis);
  if (std::abs(facing[axis]) > closed_share * broadest) return {facing[axis] < 0 ? Vec3(-eye) : eye};
  // The flat underside of a part would hide all that there is to see.
  const Eigen::Array2d flat_share = flat.row(axis) / all.row(axis);
  return {flat_share[0] > 0.85 && flat_share[1] < flat_share[0] - 0.2 ? Vec3(-eye) : eye};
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
