#include "subfield/geometry/quads/make_quads.h"

#include <algorithm>

#include "subfield/geometry/fields/rosy.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/quads/quad_count.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

QuadMesh quads_by_plan(const TriangleMesh& surface, int quads, const QuadPlan& plan) {
  RosyOptions design{.align_for_quads = true};
  const TriangleMesh cage = split_crowded_faces(fit_cage(surface, plan.cage).mesh, design);
  design.smoothing = smoothing_for_cells(cage, quads);
  const DirectionalField integrable = remove_curl(cage, smoothest_rosy(cage, design));

  const std::vector<double> all_alike(cage.vertex_count(), 1.0);
  const QuantizedField grid = quantize(cage, integrable, {.cells = quads, .size = all_alike});
  const auto [fine, field] = subdivide(grid.mesh, grid.field, {.levels = plan.levels});
  return quadrangulate(fine, integrate(fine, field, {.integer_grid = true}), surface);
}

}  // namespace

QuadPlan plan_quads(int quads, int attempt) {
  constexpr double faces_per_quad = 0.4;
  constexpr int least_faces = 3000;
  constexpr int most_faces = 20'000;
  // On a face with more, the quads would show where the map bends at its edges.
  constexpr int most_quads_per_face = 4;
  constexpr int most_levels = 3;
  const int faces = std::clamp(static_cast<int>(faces_per_quad * quads), least_faces, most_faces)
                    << std::clamp(attempt, 0, quad_attempts);
  int levels = 0;
  while (levels < most_levels && most_quads_per_face * (faces << (2 * levels)) < quads) ++levels;
  return {{.faces = faces, .fit = levels > 0}, levels};
}

QuadMesh make_quads(const TriangleMesh& surface, const QuadOptions& options) {
  require_cell_count(options.quads);
  require_quads_fit(options.quads);
  for (int attempt = 0;; ++attempt) {
    QuadMesh quads = quads_by_plan(surface, options.quads, plan_quads(options.quads, attempt));
    if (attempt + 1 == quad_attempts || measure(quads, surface).sound()) return quads;
  }
}

}  // namespace subfield
