#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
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

void warn_if_uncertified(const SeamlessMap& map, const Observer& observer) {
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
  warn_if_uncertified(map, observer);
  return map;
}

void tell_of_atlas(const Atlas& atlas, const TextureOptions& asked, const Observer& observer) {
  const AtlasQuality& quality = atlas.quality;
  if (atlas.texture_size != asked.size.value_or(usual_texture_size))
    observer.note(
        fmt::format("chose a texture of {} texels, to hold the {} charts", atlas.texture_size, quality.charts));
  if (!quality.valid()) {
    observer.warn(fmt::format("the atlas is not valid: {} faces are flipped, {} overlap, and {} lack their padding",
                              quality.flipped_faces, quality.overlapping_faces, quality.crowded_faces));
  }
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

}  // namespace subfield::steps
