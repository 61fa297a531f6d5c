#include "subfield/geometry/quads/make_quads.h"

#include <algorithm>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/rosy.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/prolongation/prolong.h"
#include "subfield/geometry/quads/quad_count.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

QuantizedField grid_on(const TriangleMesh& mesh, int quads, bool keep_faces) {
  const RosyOptions design{.align_for_quads = true, .smoothing = smoothing_for_cells(mesh, quads)};
  const DirectionalField integrable = remove_curl(mesh, smoothest_rosy(mesh, design));
  const std::vector<double> all_alike(mesh.vertex_count(), 1.0);
  return quantize(mesh, integrable, {.cells = quads, .size = all_alike, .keep_faces = keep_faces});
}

/// Nothing unless they are sound, and about as many as were asked for.
std::optional<QuadMesh> quads_on_scan(const TriangleMesh& surface, int count, const ScanPlan& plan) {
  try {
    const TriangleMesh mesh = decimate(surface, {.faces = plan.map_faces}).mesh;
    const Decimation coarse = decimate(mesh, {.faces = plan.coarse_faces});
    const QuantizedField grid = grid_on(coarse.mesh, count, true);
    const ProlongedField fine = prolong(mesh, coarse, grid.mesh, grid.field, {.grid_lines = grid.grid_lines});
    const CornerUVs uv = integrate(fine.mesh, fine.field, {.integer_grid = true, .seams = fine.seams});
    QuadMesh quads = quadrangulate(fine.mesh, uv, surface);
    if (is_near_count(static_cast<double>(quads.faces.size()), count) && measure(quads, surface).sound()) return quads;
  } catch (const Error&) {
    return std::nullopt;  // A cage can be split where the integers need room.
  }
  return std::nullopt;
}

QuadMesh quads_by_plan(const TriangleMesh& surface, int quads, const QuadPlan& plan) {
  const TriangleMesh cage = split_crowded_faces(fit_cage(surface, plan.cage).mesh, {.align_for_quads = true});
  const QuantizedField grid = grid_on(cage, quads, false);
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

std::optional<ScanPlan> plan_quads_on_scan(const TriangleMesh& surface, int quads) {
  constexpr int map_faces_per_quad = 4;
  constexpr int least_coarse_faces = 8000;
  const QuadPlan on_cage = plan_quads(quads);
  if (surface.face_count() < least_scan_faces || on_cage.levels > 0) return std::nullopt;
  if (surface.has_features() || boundary_loop_count(surface) > 0) return std::nullopt;
  const int coarse_faces = std::max(least_coarse_faces, on_cage.cage.faces);
  return ScanPlan{std::max(coarse_faces, map_faces_per_quad * quads), coarse_faces};
}

QuadMesh make_quads(const TriangleMesh& surface, const QuadOptions& options) {
  require_cell_count(options.quads);
  require_quads_fit(options.quads);
  if (const std::optional<ScanPlan> plan = plan_quads_on_scan(surface, options.quads)) {
    if (std::optional<QuadMesh> quads = quads_on_scan(surface, options.quads, *plan)) return *quads;
  }
  for (int attempt = 0;; ++attempt) {
    QuadMesh quads = quads_by_plan(surface, options.quads, plan_quads(options.quads, attempt));
    if (attempt + 1 == quad_attempts || measure(quads, surface).sound()) return quads;
  }
}

}  // namespace subfield
