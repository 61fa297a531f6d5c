#include "subfield/geometry/jobs/quads.h"

#include <algorithm>

#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/quantization/cell_count.h"

namespace subfield {
namespace {

/// The integers are found on a cage, whose size hardly grows with the count of quads. Subdivision then makes the map
/// smooth at their scale.
struct CagePlan {
  int faces = 0;
  int levels = 0;
};

/// Each `refinement` doubles the faces, which gives the map more room at small features.
CagePlan plan_cage(int quads, int refinement) {
  constexpr double faces_per_quad = 0.4;
  constexpr int least_faces = 3000;
  constexpr int most_faces = 20'000;
  // On a face with more, the quads would show where the map bends at its edges.
  constexpr int most_quads_per_face = 4;
  constexpr int most_levels = 3;
  CagePlan plan{std::clamp(static_cast<int>(faces_per_quad * quads), least_faces, most_faces) << refinement};
  while (plan.levels < most_levels && most_quads_per_face * (plan.faces << (2 * plan.levels)) < quads) ++plan.levels;
  return plan;
}

SurfaceField grid_on(const Surface& coarse, const QuadOptions& options, const Observer& observer) {
  const RosyOptions design = aligned_to({.preset = Alignment::Preset::quads});
  const SurfaceField rosy = steps::nrosy(coarse, design, options.quads, options.steering, observer.during(0.3, 0.4));
  return steps::quantization(steps::curl_reduction(rosy, {}, observer), options.quads, observer.during(0.5, 0.7));
}

QuadResult quads_of_grid(const SurfaceField& grid, const Surface& surface, const Observer& observer) {
  const SeamlessMap map = steps::parameterization(grid, steps::MapUse::step, observer);
  return steps::quadrangulation(map, surface.mesh, {}, observer.during(0.8, 1));
}

QuadResult quads_on_cage(const Surface& surface, const CagePlan& plan, const QuadOptions& options,
                         const Observer& observer) {
  const Surface cage = steps::cage(surface, {.faces = plan.faces, .fit = plan.levels > 0}, observer.during(0, 0.3));
  return quads_of_grid(steps::subdivision(grid_on(cage, options, observer), Scheme::loop, {.levels = plan.levels}),
                       surface, observer);
}

/// A cage serves better on a surface with sharp lines, between which a field may need more vertices, and for so many
/// quads that they would show the scan's own faces.
bool is_scan_to_decimate(const TriangleMesh& mesh, int quads) {
  return is_at_least(Density::huge, mesh) && plan_cage(quads, 0).levels == 0 && !mesh.has_features() &&
         boundary_loop_count(mesh) == 0;
}

/// The map is found on a decimation, and prolonged to a finer one. The quads are as good, and no cage has to be
/// measured against the scan.
QuadResult quads_on_scan(const Surface& scan, const QuadOptions& options, const Observer& observer) {
  constexpr int map_faces_per_quad = 4;
  constexpr int least_coarse_faces = 8000;
  const int coarse_faces = std::max(least_coarse_faces, plan_cage(options.quads, 0).faces);
  const int map_faces = std::max(coarse_faces, map_faces_per_quad * options.quads);
  const Surface light = steps::decimation(scan, map_faces, steps::Sources::traced, observer.during(0, 0.25));
  const steps::Decimated coarse =
      steps::decimation(light, coarse_faces, steps::Sources::traced, observer.during(0.25, 0.3));
  const SurfaceField grid = grid_on(coarse, options, observer);
  return quads_of_grid(steps::prolongation(grid, coarse, {}, observer.during(0.7, 0.8)), scan, observer);
}

double count_of(const QuadMesh& quads) { return static_cast<double>(quads.faces.size()); }

/// A few inverted quads can be mended by hand; a wrong topology cannot.
Attempts<QuadResult>::Shortfall shortfall_of_quads(const QuadResult& quads, int asked) {
  const bool is_broken = !quads.quality.manifold || !quads.quality.same_topology || !quads.map.certificate().holds();
  return {1.0 * is_broken, 1.0 * quads.quality.inverted_quads,
          is_near_count(count_of(quads), asked) ? 0 : count_of(quads)};
}

}  // namespace

QuadResult make_quads(const Surface& input, const QuadOptions& options, const Observer& observer) {
  constexpr int most_cages = 3;
  require_cell_count(options.quads);
  require_quads_fit(options.quads);
  const Surface surface = steps::creases(input, options.creases, steps::LineSearch::everywhere, observer);

  Attempts<QuadResult> attempts(observer,
                                [&](const QuadResult& quads) { return shortfall_of_quads(quads, options.quads); });
  if (is_scan_to_decimate(surface.mesh, options.quads)) {
    attempts.make([&](const Observer& own) { return quads_on_scan(surface, options, own); });
    if (attempts.is_certified() && is_near_count(count_of(*attempts.best()), options.quads)) return attempts.keep();
    observer.note("the scan's own vertices gave no good result; trying again with a cage");
  }
  for (int refinement = 0; refinement < most_cages; ++refinement) {
    if (refinement > 0) observer.note("the result is not sound; trying again with a finer cage");
    attempts.make([&](const Observer& own) {
      return quads_on_cage(surface, plan_cage(options.quads, refinement), options, own);
    });
    if (attempts.is_certified() || attempts.was_refused()) break;
  }
  return attempts.keep();
}

}  // namespace subfield
