#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/given_map.h"
#include "subfield/geometry/quads/crossings.h"
#include "subfield/geometry/quads/map_of_quads.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield::steps {
namespace {

void warn_if_unsound(const QuadQuality& quality, const Observer& observer) {
  std::vector<std::string> flaws;
  if (!quality.manifold) flaws.emplace_back("it is not a manifold");
  if (quality.manifold && !quality.same_topology) flaws.emplace_back("its topology is not the input's");
  if (quality.inverted_quads > 0) flaws.push_back(fmt::format("{} quads are inverted", quality.inverted_quads));
  if (!quality.sound()) observer.warn(fmt::format("the quad mesh is not sound: {}", fmt::join(flaws, "; ")));
}

/// Few quads cannot be near, so only a miss by more than a quad's size is worth a warning.
void warn_if_far(const SurfaceQuads& quads, const TriangleMesh& input, const Observer& observer) {
  constexpr double near_enough = 0.01;
  if (quads.distance <= near_enough) return;
  const double quad_size = std::sqrt(total_area(input) / static_cast<double>(quads.faces.size()));
  if (quads.distance * bounding_box(input.positions()).diagonal().norm() <= quad_size) return;
  observer.warn(
      fmt::format("the quads miss the input by up to {:.2g}% of its diagonal, at a part that is thinner than a quad",
                  100 * quads.distance));
}

void tell_of_moves(int lifted_vertices, int parted_vertices, const Observer& observer) {
  if (parted_vertices > 0)
    observer.note(fmt::format("{} vertices were moved a little off the surface, to keep close sheets of it apart",
                              parted_vertices));
  if (lifted_vertices > 0) {
    observer.warn(fmt::format(
        "{} vertices left the surface or their crease, where no sound quads lie on it; more quads may fit better",
        lifted_vertices));
  }
}

}  // namespace

QuadResult laid_quads(const QuadMesh& quads, QuadrangulationReport report, const SeamlessMap& map,
                      const Topology& surface, const Observer& observer) {
  QuadResult result{{quads, measure(quads, surface), report.distance}, map, report.lifted_vertices};
  result.quality.crossing_quads = report.crossing_quads;
  result.features = std::move(report.features);
  if (report.has_free_boundary)
    observer.warn("a boundary is not on the grid, so the quads stop short of it; `align` the field to the boundary");
  tell_of_moves(report.lifted_vertices, report.parted_vertices, observer);
  return result;
}

QuadResult draped_quads(const SeamlessMap& map, const InputSurface& surface, const QuadrangulationOptions& options,
                        const Observer& observer) {
  QuadrangulationReport report;
  const QuadMesh quads = quadrangulate(map.mesh, map.uv, surface, options, &report);
  return laid_quads(quads, std::move(report), map, surface.mesh(), observer);
}

QuadResult quadrangulation(const SeamlessMap& map, const TriangleMesh& surface, const QuadrangulationOptions& options,
                           const Observer& observer) {
  QuadResult result = draped_quads(map, InputSurface(surface, map.mesh.has_creases()), options, observer);
  compare_with_input(result, surface, map.imported());
  result.quality.open_junctions = open_junctions(result, map.imported(), Junctions(map.imported()));
  warn_of_faults(result, map.imported(), observer);
  return result;
}

SurfaceQuads measured_quads(const QuadMesh& quads, const TriangleMesh& input, const Observer& observer) {
  SurfaceQuads result{quads, measure(quads, input), distance_to_input(quads, input)};
  warn_of_faults(result, input, observer);
  return result;
}

void compare_with_input(SurfaceQuads& quads, const TriangleMesh& surface, const TriangleMesh& input,
                        std::optional<double> diagonal) {
  if (surface.levels() == 0 && surface.positions().data() == input.positions().data()) return;
  const InputSurface target(input, false, diagonal);
  quads.distance = distance_to_input(quad_surface(quads), target);
  quads.quality.crossing_quads = static_cast<int>(CrossedQuads(quads, target.nearest()).crossing_quads().size());
}

SeamlessMap own_map(const QuadMesh& quads, const Features& features, const Surface& surface, const InputSurface& target,
                    Sources sources) {
  const auto [mesh, uv] = map_of_quads(quads, features);
  SurfaceField grid{remeshed(surface, target, mesh, sources), gradients_of_map(mesh, uv, 4)};
  grid.grid_lines =
      parallel_filter(mesh.halfedge_count(), [&](int h) { return grid.mesh.is_sharp(h) && grid.mesh.owns_edge(h); });
  return measured_map(grid, uv, MapUse::step, {});
}

void warn_of_faults(const SurfaceQuads& quads, const TriangleMesh& input, const Observer& observer) {
  warn_if_unsound(quads.quality, observer);
  if (const int crossing = quads.quality.crossing_quads.value_or(0); crossing > 0)
    observer.warn(fmt::format("{} quads pass through others, where the input does not", crossing));
  if (const int open = quads.quality.open_junctions.value_or(0); open > 0)
    observer.warn(
        fmt::format("sheets that meet in the input are not joined along {} lines; the job `quads` joins them", open));
  warn_if_far(quads, input, observer);
}

}  // namespace subfield::steps
