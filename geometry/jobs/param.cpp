#include "subfield/geometry/jobs/param.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

/// On the mesh as it is, or on the cage that the options count the faces of.
SurfaceField plain_field(const Surface& cage, const ParamOptions& options, const Observer& observer) {
  RosyOptions design = aligned_to(options.align.value_or(Alignment()), {.n = options.n});
  if (options.cells && !options.align) {
    // A crease can lie on the grid only if the field follows it.
    design.align_features = true;
    design.feature_angle = no_feature_angle;
  }
  return steps::nrosy(cage, design, {}, options.steering, observer);
}

SurfaceField fitted_field(const Surface& cage, const ParamOptions& options, const Observer& observer) {
  const Alignment alignment = options.align.value_or(Alignment{.preset = Alignment::Preset::automatic});
  return steps::nrosy(cage, aligned_to(alignment, {.n = options.n}), options.cells, options.steering, observer);
}

/// What the ways to a map differ in.
struct Way {
  steps::LineSearch lines;
  std::optional<CageOptions> cage;
  SurfaceField (*design)(const Surface&, const ParamOptions&, const Observer&);
  CurlRemovalOptions curl_removal;
  Scheme scheme = Scheme::loop;
};

constexpr Way as_it_is{steps::LineSearch::nowhere, std::nullopt, plain_field, {}};
constexpr Way with_fit{steps::LineSearch::everywhere, faithful_cage, fitted_field, low_distortion};
constexpr Way with_rounded_edges{steps::LineSearch::nowhere, faithful_cage, fitted_field, low_distortion};

constexpr Way as_modelled{steps::LineSearch::nowhere, std::nullopt, plain_field, {}, Scheme::catmull_clark};

Surface with_lines(const Way& way, const Surface& input, const ParamOptions& options, const Observer& observer) {
  return steps::creases(input, options.creases, way.lines, observer.during(0, 0.1));
}

/// `cage` has the way's lines.
SeamlessMap map_by(const Way& way, Surface cage, const ParamOptions& options, const Observer& observer) {
  const std::optional<CageOptions> fitting = options.cage_faces ? CageOptions{.faces = *options.cage_faces} : way.cage;
  if (fitting) cage = steps::cage(cage, *fitting, observer.during(0.1, 0.5));
  require_subdivision_fits(cage.mesh.face_count(), options.levels - cage.catmull_clark_levels,
                           subdivision_bytes_per_face(options.n));

  SurfaceField field = options.field ? steps::given_field(cage, options.field(cage, observer), observer)
                                     : way.design(cage, options, observer);
  field = steps::curl_reduction(field, way.curl_removal, observer.during(0.5, 0.7));
  if (options.cells) field = steps::quantization(field, *options.cells, observer.during(0.7, 0.8));
  if (cage.polygons && !field.polygons) throw Error("the field needs more room than the cage's polygons give it");
  field = steps::subdivision(field, way.scheme, {.levels = options.levels - cage.catmull_clark_levels});
  return steps::parameterization(field, steps::MapUse::result, observer.during(0.9, 1));
}

/// For N = 1 and 2 no valid map need exist, so that is no fault of the cage.
bool lacks_certificate(const SeamlessMap& map) { return map.field.n > 2 && !map.certificate().holds(); }

bool is_folded(const SeamlessMap& map) { return map.usability && map.usability->folded_faces > 0; }

double excess_over(double limit, double value) { return std::max(0.0, value / limit - 1); }

/// Beyond what is usable.
double stretch_of(const SeamlessMap& map) {
  return excess_over(map.usable_within().distortion - 1, map.quality.distortion_mean - 1);
}

/// A fold counts as much as twice the distance, or twice the stretch, that is still usable.
Attempts<SeamlessMap>::Shortfall shortfall_of_map(const SeamlessMap& map) {
  const double distance =
      excess_over(map.usable_within().distance, map.usability.value_or(Usability()).distance.value_or(0));
  return {1.0 * lacks_certificate(map), 1.0 * is_folded(map) + distance + stretch_of(map), 1.0 * map.is_own_cage()};
}

/// Why the map of the mesh as it is does not serve; empty if it does.
std::string flaw_of_attempt(const std::optional<SeamlessMap>& map) {
  if (!map) return "no map was found";
  return lacks_certificate(*map) ? std::string(map->certificate().fault()) : steps::flaws_of(*map);
}

/// Whether any creases of a fit are the job's own choice, and so its own to give up.
bool chooses_creases(const Surface& input, const ParamOptions& options) {
  const Creases* choice = std::get_if<Creases>(&options.creases);
  return choice != nullptr && *choice == Creases::automatic && !options.align && !input.mesh.has_features();
}

SeamlessMap best_map(const Surface& input, const ParamOptions& options, const Observer& observer) {
  Attempts<SeamlessMap> attempts(observer, shortfall_of_map);
  const std::optional<SeamlessMap>& best = attempts.best();
  bool has_creases = false;  // In the latest attempt.
  const auto attempt = [&](const Way& way, const std::string& choice) {
    return attempts.make([&](const Observer& own) {
      if (!choice.empty()) own.note(choice);
      const Surface surface = with_lines(way, input, options, own);
      has_creases = surface.mesh.has_creases();
      return map_by(way, surface, options, own);
    });
  };

  std::string flaw = options.cage_faces ? "" : steps::flaw_as_cage(input.mesh);
  const bool seems_a_cage = flaw.empty();
  if (seems_a_cage) {
    attempt(as_it_is, "");
    flaw = flaw_of_attempt(best);
    if (flaw.empty() || attempts.was_refused()) return attempts.keep();
  }

  bool has_fitted = attempt(with_fit, fmt::format("chose --fit, which --no-fit turns off. Without it, {}", flaw));
  // Creases that lie closer than a cage's faces can fold it, or leave its map no room.
  const bool is_spoilt = !has_fitted || lacks_certificate(*best) || is_folded(*best);
  if (is_spoilt && has_creases && chooses_creases(input, options) && !attempts.was_refused()) {
    has_fitted |=
        attempt(with_rounded_edges, fmt::format("chose --fit, which --no-fit turns off, and --creases off, as "
                                                "creases spoilt the result. Without --fit, {}",
                                                flaw));
  }

  if (seems_a_cage && best && !has_fitted) observer.note("chose not to use --fit, as its result was no better");
  if (!seems_a_cage && (!best || lacks_certificate(*best)) && !is_at_least(Density::dense, input.mesh))
    attempt(as_it_is, "chose not to use --fit, as it gave no valid map");
  return attempts.keep();
}

SeamlessMap loop_map(Surface input, const ParamOptions& options, const Observer& observer) {
  input.polygons = nullptr;
  input.catmull_clark_levels = 0;
  if (options.may_choose_fit()) {
    SeamlessMap map = best_map(input, options, observer);
    if (const std::string flaws = steps::flaws_of(map); !flaws.empty()) observer.warn(flaws);
    return map;
  }
  const Way& way = options.fit == Fit::always ? with_fit : as_it_is;
  SeamlessMap map = map_by(way, with_lines(way, input, options, observer), options, observer);
  steps::warn_of_flaws(map, observer);
  return map;
}

bool suits_catmull_clark(const Surface& input, const ParamOptions& options) {
  const bool is_the_cage =
      options.fit == Fit::never || (options.fit == Fit::automatic && !is_at_least(Density::dense, input.mesh));
  return is_the_cage && !options.cage_faces && input.is_quad_cage();
}

/// A coarse cage may leave a field no room, and lies far from its surface. A finer level of it is a cage of that same
/// surface, so the field is designed on each in turn until the map is good.
void attempt_catmull_clark(Attempts<SeamlessMap>& attempts, Surface input, const ParamOptions& options) {
  input.polygons = input.all_polygons();
  input.catmull_clark_levels = 0;
  const int last_level = options.field ? 0 : options.levels;
  for (int level = 0; level <= last_level; ++level) {
    bool is_last = false;
    attempts.make([&](const Observer& own) {
      if (!options.scheme)
        own.note("chose --scheme catmull-clark, as the mesh is mostly quads; --fit keeps its own shape instead");
      if (level > 0)
        own.note(fmt::format("chose to design the field on level {}, as a coarser one gave no good map", level));
      Surface cage = with_lines(as_modelled, input, options, own);
      cage.mesh = without_diagonal_creases(cage.mesh, *cage.polygons);
      cage = steps::subdivided_mesh(cage, Scheme::catmull_clark, level);
      is_last = is_at_least(Density::medium, cage.mesh);
      return map_by(as_modelled, cage, options, own);
    });
    const std::optional<SeamlessMap>& best = attempts.best();
    if (is_last || attempts.was_refused() || (best && !lacks_certificate(*best) && stretch_of(*best) == 0)) return;
  }
}

}  // namespace

void ParamOptions::require_valid() const {
  require_degree(n);
  if (scheme == Scheme::catmull_clark && (fit == Fit::always || cage_faces)) {
    throw InputError(
        fmt::format("`{}` makes a cage of triangles for Loop's scheme, so it cannot go with the scheme catmull-clark",
                    cage_faces ? "cage_faces" : "fit"));
  }
  if (cells) require_cell_count(*cells, field ? 4 : n);
  if (field && (align || steering.constraints))
    throw InputError(
        fmt::format("`{}` steers a designed field, so it cannot go with `field`", align ? "align" : "constraints"));
}

SeamlessMap param(const Surface& input, const ParamOptions& options, const Observer& observer) {
  options.require_valid();
  const bool uses_catmull_clark =
      options.scheme ? options.scheme == Scheme::catmull_clark : suits_catmull_clark(input, options);
  if (!uses_catmull_clark || options.levels == 0) return loop_map(input, options, observer);

  Attempts<SeamlessMap> attempts(observer, shortfall_of_map);
  attempt_catmull_clark(attempts, input, options);
  const std::string flaw = flaw_of_attempt(attempts.best());
  if (!options.scheme && !flaw.empty()) {
    attempts.make([&](const Observer& own) {
      own.note(fmt::format("chose --scheme loop. With --scheme catmull-clark, {}", flaw));
      return loop_map(input, options, own);
    });
  }
  SeamlessMap map = attempts.keep();
  if (map.catmull_clark_levels > 0) steps::warn_of_flaws(map, observer);
  return map;
}

}  // namespace subfield
