#include "subfield/geometry/transfer/occlusion.h"

#include <cmath>
#include <numbers>

#include "subfield/geometry/mesh/metric.h"

namespace subfield {

Occlusion::Occlusion(const TriangleMesh& mesh, const RayScene& rays)
    : mesh_(mesh), rays_(rays), diagonal_(bounding_box(mesh.positions()).diagonal().norm()) {}

float Occlusion::light_at(const SurfacePoint& point, int seed) const {
  constexpr int ray_count = 24;
  constexpr double lift = 1e-4;  // Of the diagonal.
  constexpr double golden = std::numbers::phi - 1;
  constexpr double plastic = 0.7548776662466927;
  static const Complex golden_turn = std::polar(1.0, 2 * pi * golden);
  const Vec3 normal = mesh_.normal(point.face);
  const Vec3 x = normal.unitOrthogonal();
  const Vec3 y = normal.cross(x);
  const Vec3 origin = position_of(mesh_, point) + lift * diagonal_ * normal;

  // A spiral that is even on the disc is, on the half sphere above it, as dense as the light is strong.
  Complex around = std::polar(1.0, 2 * pi * golden * seed);
  const double start = std::fmod(plastic * seed, 1.0);
  int open = 0;
  for (int i = 0; i < ray_count; ++i, around *= golden_turn) {
    const double squared_radius = (i + start) / ray_count;
    const Complex across = std::sqrt(squared_radius) * around;
    const Vec3 way = across.real() * x + across.imag() * y + std::sqrt(1 - squared_radius) * normal;
    open += int{!rays_.is_blocked(origin, way, diagonal_ / 2)};
  }
  return static_cast<float>(open) / ray_count;
}

}  // namespace subfield
