#include "subfield/geometry/atlas/exposure.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "subfield/geometry/atlas/raster.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/samples.h"

namespace subfield {

Exposure::Exposure(const TriangleMesh& mesh) {
  constexpr int view_count = 24;
  constexpr int sample_count = 6000;
  constexpr double golden_angle = 2 * pi * (2 - std::numbers::phi);
  const Eigen::AlignedBox3d box = bounding_box(mesh.positions());
  centre_ = box.center();
  const Samples samples = even_samples(mesh, running_areas(mesh), sample_count);
  for (int i = 0; i < view_count; ++i) {
    const double z = 1 - (2 * i + 1.0) / view_count;
    const Complex around = std::polar(std::sqrt(1 - z * z), i * golden_angle);
    const Vec3 eye(around.real(), around.imag(), z);
    View& view = views_.emplace_back();
    view.axes << eye.unitOrthogonal().transpose(), eye.cross(eye.unitOrthogonal()).transpose(), eye.transpose();
    view.axes *= pixels / box.diagonal().norm();
    view.heights.assign(std::size_t{pixels} * pixels, -pixels);
    for (const Vec3& point : samples.points) {
      const auto [pixel, height] = seen_in(view, point);
      view.heights[pixel] = std::max(view.heights[pixel], height);
    }
  }
}

std::pair<int, double> Exposure::seen_in(const View& view, const Vec3& point) const {
  const Vec3 seen = view.axes * (point - centre_);
  return {pixels * cell_at(seen.y() + pixels / 2.0, pixels) + cell_at(seen.x() + pixels / 2.0, pixels), seen.z()};
}

double Exposure::at(const Vec3& point, const Vec3& normal) const {
  constexpr double slack = 2;  // Pixels, as a slope rises within one.
  double all = 0;
  double seeing = 0;
  for (const View& view : views_) {
    const double weight = std::max(0.0, view.axes.row(2).dot(normal));
    const auto [pixel, height] = seen_in(view, point);
    all += weight;
    if (height + slack >= view.heights[pixel]) seeing += weight;
  }
  return all > 0 ? seeing / all : 1;
}

}  // namespace subfield
