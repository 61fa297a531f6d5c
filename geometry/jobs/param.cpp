#include "subfield/geometry/jobs/param.h"

#include <fmt/format.h>

#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/map_ladder.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

/// What the ways to a map differ in.
struct Way {
  /// Whether a cage is fitted, with the creases and the alignment that keep the shape.
  bool fits = false;
  Scheme scheme = Scheme::loop;
};

constexpr Way as_it_is{};
constexpr Way with_fit{.fits = true};
constexpr Way as_modelled{.scheme = Scheme::catmull_clark};

Surface with_lines(const Way& way, const Surface& input, const ParamOptions& options, const Observer& observer) {
  const auto search = way.fits ? steps::LineSearch::everywhere : steps::LineSearch::nowhere;
  return steps::creases(way.fits ? steps::without_slivers(input) : input, options.creases, search,
                        observer.during(0, 0.1));
}

/// `lined` has the way's lines.
Surface cage_by(const Way& way, Surface lined, const ParamOptions& options, const Observer& observer) {
  if (options.cage_faces || way.fits)
    lined = steps::cage(lined, options.cage_faces ? CageOptions{.faces = *options.cage_faces} : faithful_cage,
                        observer.during(0.1, 0.5));
  require_subdivision_fits(lined.mesh.face_count(), options.levels - lined.catmull_clark_levels,
                           subdivision_bytes_per_face(options.n));
  return lined;
}

SurfaceField designed_field(const Way& way, const Surface& cage, const ParamOptions& options,
                            const Observer& observer) {
  const Alignment usual{.preset = way.fits ? Alignment::Preset::automatic : Alignment::Preset::none};
  RosyOptions design = aligned_to(options.align.value_or(usual), {.n = options.n});
  if (options.cells && !options.align && !way.fits) {
    // A crease can lie on the grid only if the field follows it.
    design.align_features = true;
    design.feature_angle = no_feature_angle;
  }
  return steps::nrosy(cage, design, way.fits ? options.cells : std::nullopt, options.steering, steps::Hard::agreeing,
                      observer);
}

SurfaceField curl_free_field(const Way& way, const Surface& cage, const ParamOptions& options,
                             const Observer& observer) {
  const SurfaceField field = options.field ? steps::given_field(cage, options.field(cage, observer), observer)
                                           : designed_field(way, cage, options, observer);
  return steps::curl_reduction(field, way.fits ? low_distortion : CurlRemovalOptions(), observer.during(0.5, 0.7));
}

SeamlessMap map_of(SurfaceField field, const Way& way, const ParamOptions& options, const Observer& observer) {
  if (options.cells) field = steps::quantization(field, {*options.cells}, observer.during(0.7, 0.8));
  if (way.scheme == Scheme::catmull_clark && !field.polygons)
    throw Error("the field needs more room than the cage's polygons give it");
  if (way.fits) field = steps::without_folds(field, options.levels, observer);
  field = steps::subdivision(field, way.scheme, {.levels = options.levels - field.catmull_clark_levels});
  return steps::parameterization(field, steps::MapUse::result, observer.during(0.9, 1));
}

SeamlessMap map_by(const Way& way, const Surface& lined, const ParamOptions& options, const Observer& observer) {
  return map_of(curl_free_field(way, cage_by(way, lined, options, observer), options, observer), way, options,
                observer);
}

/// For N = 1 and 2 no valid map need exist, so that is no fault of the cage.
bool lacks_certificate(const SeamlessMap& map) { return map.field.n > 2 && !map.certificate().holds(); }

bool is_folded(const SeamlessMap& map) { return map.usability && map.usability->folded_faces > 0; }

double distance_of(const SeamlessMap& map) { return map.usability.value_or(Usability()).distance.value_or(0); }

/// A fold counts as much as twice the distance, or twice the stretch, that is still usable.
Attempts<SeamlessMap>::Shortfall shortfall_of_map(const SeamlessMap& map) {
  const double distance = excess_over(map.usable_within().distance, distance_of(map));
  return {1.0 * lacks_certificate(map), 1.0 * is_folded(map) + distance + stretch_of(map), 1.0 * map.is_own_cage()};
}

/// Why the map of the mesh as it is does not serve; empty if it does.
std::string flaw_of_attempt(const std::optional<SeamlessMap>& map) {
  if (!map) return "no map was found";
  return lacks_certificate(*map) ? std::string(map->certificate().fault()) : steps::flaws_of(*map);
}

/// A cage is expected to shrink, but a part whose sharp edges are no creases is not expected to lose them.
std::string flaw_as_part(const SeamlessMap& map, const TriangleMesh& mesh, const ParamOptions& options) {
  const Creases* choice = std::get_if<Creases>(&options.creases);
  const bool is_left_to_us =
      choice != nullptr && *choice == Creases::automatic && !mesh.has_features() && !options.cage_faces;
  const double distance = distance_of(map);
  if (!is_left_to_us || distance <= map.usable_within().distance || !has_flat_sides_and_edges(mesh)) return "";
  return fmt::format("subdivision rounds its sharp edges, by up to {:.2g}% of the diagonal", 100 * distance);
}

/// For the search of a map that follows the cage's lines. What the user has asked for is worth any time.
std::optional<Steps> alignment_budget(const TriangleMesh& cage, const ParamOptions& options) {
  constexpr Steps least = 20'000'000;
  constexpr Steps per_face = 400;
  const bool has_lines = cage.has_creases() || boundary_loop_count(cage) > 0;
  if (options.align || options.cells || !has_lines) return std::nullopt;
  return least + per_face * cage.face_count();
}

SeamlessMap fitted_map(const Surface& input, const ParamOptions& options, const Observer& observer) {
  const Surface cage = cage_by(with_fit, with_lines(with_fit, input, options, observer), options, observer);
  const auto aligned_field = [&](const Observer& own) { return curl_free_field(with_fit, cage, options, own); };
  const auto free_field = [&](const Observer& own) {
    own.warn("the field follows no crease and no boundary, as no good map was found that does. They stay sharp");
    ParamOptions free = options;
    free.align = Alignment();
    return curl_free_field(with_fit, cage, free, own);
  };
  const auto map = [&](const SurfaceField& field, const Observer& own) {
    return map_of(field, with_fit, options, own);
  };
  if (options.field || options.n <= 2) return map(aligned_field(observer), observer);
  const MapRungs rungs{aligned_field, free_field, map, alignment_budget(cage.mesh, options),
                       options.align && options.align->curvature};
  return surest_map(cage, options.n, rungs, observer);
}

SeamlessMap best_map(const Surface& input, const ParamOptions& options, const Observer& observer) {
  Attempts<SeamlessMap> attempts(observer, shortfall_of_map);
  const std::optional<SeamlessMap>& best = attempts.best();
  const auto own_cage = [&](const Observer& own) {
    return map_by(as_it_is, with_lines(as_it_is, input, options, own), options, own);
  };

  std::string flaw = options.cage_faces ? "" : steps::flaw_as_cage(input.mesh);
  const bool seems_a_cage = flaw.empty();
  if (seems_a_cage) {
    attempts.make(own_cage);
    flaw = flaw_of_attempt(best);
    if (flaw.empty()) flaw = flaw_as_part(*best, input.mesh, options);
    if (flaw.empty() || attempts.was_refused()) return attempts.keep();
  }

  const auto fitted = [&](const Observer& own) {
    own.note(fmt::format("chose --fit, which --no-fit turns off. Without it, {}", flaw));
    return fitted_map(input, options, own);
  };
  const bool has_fitted = attempts.make(fitted);
  if (seems_a_cage && best && !has_fitted) observer.note("chose not to use --fit, as it found no better result");
  if (!seems_a_cage && (!best || lacks_certificate(*best)) && !is_at_least(Density::dense, input.mesh)) {
    attempts.make([&](const Observer& own) {
      own.note("chose not to use --fit, as it gave no valid map");
      return own_cage(own);
    });
  }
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
  SeamlessMap map = options.fit == Fit::always
                        ? fitted_map(input, options, observer)
                        : map_by(as_it_is, with_lines(as_it_is, input, options, observer), options, observer);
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
  if (field && clean) throw InputError("`clean` changes the faces, so it cannot go with `field`");
  if (cells) require_cell_count(*cells, field ? 4 : n);
  if (field && (align || steering.constraints))
    throw InputError(
        fmt::format("`{}` steers a designed field, so it cannot go with `field`", align ? "align" : "constraints"));
}

SeamlessMap param(const Surface& given, const ParamOptions& options, const Observer& observer) {
  options.require_valid();
  const Surface input = steps::cleaned_if(options.clean, given, observer);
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
