#include "subfield/geometry/quads/finer_cells.h"

#include <algorithm>

#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

std::vector<Vec3> missed_points(const QuadMesh& quads, const InputSurface& input, double distance) {
  constexpr std::size_t most_points = 200;
  std::vector<std::pair<double, Vec3>> misses;
  const TriangleMesh surface = quad_surface(quads);
  for (const FarSample& far : samples_beyond(NearestPoint(surface), input.samples(), distance))
    misses.emplace_back(far.distance, input.samples().points[far.sample]);
  const Samples of_quads = covering_samples(surface, distance);
  for (const FarSample& far : samples_beyond(input.nearest(), of_quads, distance))
    misses.emplace_back(far.distance, of_quads.points[far.sample]);
  std::ranges::stable_sort(misses, std::greater<>(), &std::pair<double, Vec3>::first);

  std::vector<Vec3> points;
  for (const auto& miss : misses) {
    if (points.size() == most_points) break;
    if (std::ranges::none_of(points, [&](const Vec3& other) { return (other - miss.second).norm() < distance; }))
      points.push_back(miss.second);
  }
  return points;
}

std::vector<double> sizes_toward(std::span<const Vec3> points, const TriangleMesh& mesh, double cell) {
  constexpr double least_size = 0.45;
  constexpr double slope = 0.08;  // A steeper one takes more irregular vertices.
  std::vector<double> sizes(mesh.vertex_count(), 1.0);
  parallel_for(mesh.vertex_count(), [&](int v) {
    for (const Vec3& point : points)
      sizes[v] = std::min(sizes[v], least_size + slope * (mesh.position(v) - point).norm() / cell);
  });
  return sizes;
}

}  // namespace subfield
