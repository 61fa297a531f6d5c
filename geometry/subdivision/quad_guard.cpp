#include "subfield/geometry/subdivision/quad_guard.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "subfield/geometry/integrability/map_problem.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/subdivision/guard.h"

namespace subfield {
namespace {

/// The part of a convex polygon that lies to the left of a line (Sutherland and Hodgman 1974).
std::vector<Complex> left_part(const std::vector<Complex>& polygon, Complex on_line, Complex direction) {
  std::vector<Complex> part;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Complex from = polygon[i];
    const Complex to = polygon[(i + 1) % polygon.size()];
    const double from_height = cross(direction, from - on_line);
    const double to_height = cross(direction, to - on_line);
    if (from_height >= 0) part.push_back(from);
    if (from_height * to_height < 0) part.push_back(from + (to - from) * from_height / (from_height - to_height));
  }
  return part;
}

/// A point that sees all of polygon `p`, from the mean of its corners: that itself if the polygon is convex, and else
/// the middle of its kernel.
Complex viewpoint(const PolygonSides& sides, const QuadStencils<Complex>& stencils, int p) {
  bool is_convex = true;
  double reach = 0;
  for (int s = sides.first(p); s < sides.first(p + 1); ++s) {
    is_convex = is_convex && cross(stencils.along(s), stencils.along(sides.after(s))) >= 0;
    reach = std::max(reach, std::norm(stencils.to_centre(s)));
  }
  if (is_convex) return 0;
  reach = std::sqrt(reach);
  std::vector<Complex> kernel{{reach, reach}, {-reach, reach}, {-reach, -reach}, {reach, -reach}};
  for (int s = sides.first(p); s < sides.first(p + 1); ++s)
    kernel = left_part(kernel, -stencils.to_centre(s), stencils.along(s));
  return kernel.empty() ? 0
                        : std::accumulate(kernel.begin(), kernel.end(), Complex()) / static_cast<double>(kernel.size());
}

}  // namespace

int guard_quads(const PolygonSides& sides, const QuadStencils<Complex>& stencils, const SeamlessLevel& fine,
                std::span<EdgePair> map) {
  Buffer<Complex> viewpoints(sides.polygon_count());
  parallel_for(sides.polygon_count(), [&](int p) { viewpoints[p] = viewpoint(sides, stencils, p); });
  const auto plain_quad = [&](int s) {
    return std::array<Complex, 4>{0, stencils.along(s) / 2.0, stencils.to_centre(s) + viewpoints[sides.polygon(s)],
                                  -stencils.along(sides.before(s)) / 2.0};
  };
  const auto is_safe = [&](int f) {
    const int s = f / 2;
    const auto [a, b, c, d] = plain_quad(s);
    const std::array<Complex, 4> plain{b - a, c - b, d - c, a - d};
    const std::array<Complex, 4> actual{map[2 * s][0], map[2 * s][1], map[2 * s + 1][1], map[2 * s + 1][2]};
    for (int i = 0; i < 4; ++i) {
      const EdgePair corner{plain[i], plain[(i + 1) % 4]};
      if (corner.determinant() > 0 && !is_safely_displaced(corner, {actual[i], actual[(i + 1) % 4]})) return false;
    }
    return true;
  };
  return hold_back(fine, map, is_safe, [&](int v) {
    const int h = fine.mesh.outgoing(v);
    return stencils.corner(h / 6, quad_corners[h % 6]) - plain_quad(h / 6)[quad_corners[h % 6]];
  });
}

void untangle_quads(const SeamlessLevel& fine, const std::vector<Singularity>& singularities, Mode& map) {
  if (find_defects(fine.mesh, map.form, fine.n, singularities).none()) return;
  const DirectionalField tangled{fine.n, vectors_of_modes(fine.mesh, fine.n, {&map, 1}),
                                 Buffer<int>(fine.matching.begin(), fine.matching.end()), singularities};
  Untangled found = MapProblem(fine.mesh, tangled).solve({});
  if (find_defects(fine.mesh, found.map, fine.n, singularities).none()) map.form = std::move(found.map);
}

}  // namespace subfield
