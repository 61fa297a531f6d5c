#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/complement.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield::steps {
namespace {

Usability::Limits limits_for(const SeamlessMap& map) {
  // Whoever brings a cage expects its subdivision to shrink by a few percent. A fitted one is meant to match the input.
  constexpr Usability::Limits of_own_cage{.distance = 0.05, .distortion = 1.5};
  Usability::Limits limits = map.is_own_cage() ? of_own_cage : Usability::Limits();
  limits.distance = std::max(limits.distance, map.tolerance.value_or(0));
  return map.usable_within(limits);
}

/// For N = 1 and 2, at a maximum or a minimum of u.
void warn_of_poles(const SeamlessMap& map, std::span<const int> poles, const Observer& observer) {
  const Components components(map.mesh);
  const bool has_sphere =
      std::ranges::any_of(poles, [&](int v) { return components.euler_characteristic[components.of_vertex[v]] == 2; });
  const char* cause = map.field.n == 1 && has_sphere
                          ? "The topology rules out a valid map for N = 1, as on a sphere every function has those. N "
                            "of 3 or more gives one"
                          : "Those are the field's sources and sinks, of index 1, which no valid map has. Prescribe "
                            "other `singularities`, or take N of 3 or more";
  observer.warn(
      fmt::format("the map is not locally injective: for N = {} the field is the gradient of u, and v winds around its "
                  "{} maxima and minima. {}",
                  map.field.n, poles.size(), cause));
}

void warn_of_faults(const SeamlessMap& map, const Observer& observer) {
  const Certificate certificate = map.certificate();
  if (certificate.on_grid == false)
    observer.warn(
        fmt::format("the map is no integer-grid map: it misses the grid by {:.2g} cells", *map.integer_error));
  if (certificate.seamless == false)
    observer.warn(fmt::format("the map is not seamless: the two images of an edge differ by {:.2g} edge lengths",
                              map.quality.seam_error));
  const std::vector<int> poles = poles_among(map.field.singularities, map.field.n);
  if (!poles.empty()) warn_of_poles(map, poles, observer);
  // Around a pole, wrong angle sums are a matter of course.
  if (map.quality.flipped_faces == 0 && (map.quality.wrong_cones == 0 || !poles.empty())) return;
  observer.warn(fmt::format(
      "the map is not locally injective: {} flipped faces, {} wrong angle sums{}", map.quality.flipped_faces,
      map.quality.wrong_cones,
      map.field.n <= 2
          ? fmt::format("; for N = {} the field gives only u, and no v was found that suits it there", map.field.n)
          : ""));
}

void warn_if_unsound(const QuadQuality& quality, const Observer& observer) {
  std::vector<std::string> flaws;
  if (!quality.manifold) flaws.emplace_back("it is not a manifold");
  if (quality.manifold && !quality.same_topology) flaws.emplace_back("its topology is not the input's");
  if (quality.inverted_quads > 0) flaws.push_back(fmt::format("{} quads are inverted", quality.inverted_quads));
  if (!certify(quality).holds()) observer.warn(fmt::format("the quad mesh is not sound: {}", fmt::join(flaws, "; ")));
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

}  // namespace

SeamlessMap parameterization(const SurfaceField& input, MapUse use, const Observer& observer,
                             IntegrationOptions options) {
  options.integer_grid = input.grid_lines.has_value();
  options.seams = input.seams;
  if (input.polygons && !input.seams) options.avoided_by_seams = diagonals_of(*input.polygons, input.mesh);
  SurfaceField combed = input;
  const CornerUVs uv = integrate(input.mesh, input.field, options, &combed.field);
  return measured_map(combed, uv, use, observer);
}

SeamlessMap measured_map(const SurfaceField& input, const CornerUVs& uv, MapUse use, const Observer& observer) {
  SeamlessMap map{input, {}, uv};
  map.cell_sizes.clear();
  run_beside(
      [&] {
        if (use == MapUse::result) map.usability = measure_usability(input, uv);
      },
      [&] { map.quality = measure(input.mesh, input.field, uv); });
  if (map.usability) map.usability->distortion_mean = map.quality.distortion_mean;
  if (map.grid_lines) map.integer_error = integer_error(map.mesh, map.field.singularities, *map.grid_lines, uv);
  warn_of_faults(map, observer);
  return map;
}

std::string flaws_of(const SeamlessMap& map) {
  return map.usability ? fmt::format("{}", fmt::join(map.usability->flaws(limits_for(map)), "; ")) : "";
}

void warn_of_flaws(const SeamlessMap& map, const Observer& observer) {
  const char* advice = map.is_unwrapped ? ". `param --fit` maps a smooth surface near the mesh instead"
                       : !map.tolerance ? ". `param --fit` makes a cage that suits the mesh"
                                        : "";
  if (const std::string flaws = flaws_of(map); !flaws.empty()) observer.warn(flaws + advice);
}

QuadResult quadrangulation(const SeamlessMap& map, const TriangleMesh& surface, const QuadrangulationOptions& options,
                           const Observer& observer) {
  QuadrangulationReport report;
  const QuadMesh quads = quadrangulate(map.mesh, map.uv, surface, options, &report);
  const TriangleMesh& input = map.imported();
  const bool lies_on_input = surface.levels() == 0 && surface.positions().data() == input.positions().data();
  const double distance = lies_on_input ? report.distance : distance_to_input(quads, input);
  QuadResult result{measured_quads(quads, surface, input, distance, observer), map, report.lifted_vertices};
  if (report.has_free_boundary)
    observer.warn("a boundary is not on the grid, so the quads stop short of it; `align` the field to the boundary");
  if (report.lifted_vertices > 0) {
    observer.warn(fmt::format(
        "{} vertices left the surface or their crease, where no sound quads lie on it; more quads may fit better",
        report.lifted_vertices));
  }
  return result;
}

SurfaceQuads measured_quads(const QuadMesh& quads, const Topology& surface, const TriangleMesh& input, double distance,
                            const Observer& observer) {
  SurfaceQuads result{quads, measure(quads, surface), distance};
  warn_if_unsound(result.quality, observer);
  warn_if_far(result, input, observer);
  return result;
}

}  // namespace subfield::steps
