#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

double distance_from_grid(Complex point) { return std::abs(point - nearest_grid_point(point)); }

double seam_miss(const Topology& mesh, const CornerUVs& uv, int h) {
  const int twin = mesh.twin(h);
  if (uv[h] == uv[next(twin)] && uv[next(h)] == uv[twin]) return 0;
  const Transition seam(mesh, uv, h);
  const Complex shift_at_head = uv[twin] - quarter_turned(uv[next(h)], seam.turns);
  return std::max(distance_from_grid(seam.shift), std::abs(shift_at_head - nearest_grid_point(seam.shift)));
}

double line_miss(const CornerUVs& uv, int h) {
  const int axis = nearest_axis(edge_image(uv, h));
  const double at_tail = quarter_turned(uv[h], -axis).imag();
  const double at_head = quarter_turned(uv[next(h)], -axis).imag();
  return std::max(std::abs(at_tail - std::round(at_tail)), std::abs(at_head - std::round(at_tail)));
}

}  // namespace

double integer_error(const Topology& mesh, std::span<const Singularity> singularities, std::span<const int> grid_lines,
                     const CornerUVs& uv) {
  require_uvs_fit(mesh, uv);
  double error = 0;
  const auto note_seam = [&](int h, double& largest) {
    if (mesh.twin(h) > h) largest = std::max(largest, seam_miss(mesh, uv, h));
  };
  for (const double largest : parallel_partials<double>(mesh.halfedge_count(), note_seam))
    error = std::max(error, largest);
  for (const Singularity& singularity : singularities)
    mesh.for_each_outgoing(singularity.vertex, [&](int h) { error = std::max(error, distance_from_grid(uv[h])); });

  const int cage_halfedges = mesh.halfedge_count() >> (2 * mesh.levels());
  for (const int h : grid_lines) {
    if (h < 0 || h >= cage_halfedges)
      throw InputError(fmt::format("a grid line is on halfedge {}, but the cage has {}", h, cage_halfedges));
    for (int i = 0; i < 1 << mesh.levels(); ++i)
      error = std::max(error, line_miss(uv, descendant(h, i, mesh.levels())));
  }
  return error;
}

double map_area(const CornerUVs& uv) {
  return parallel_sum(static_cast<int>(uv.size() / 3),
                      [&](int f) { return cross(edge_image(uv, 3 * f), edge_image(uv, 3 * f + 1)) / 2; });
}

}  // namespace subfield
