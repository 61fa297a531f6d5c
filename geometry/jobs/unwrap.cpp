#include "subfield/geometry/jobs/unwrap.h"

#include <fmt/format.h>

#include "subfield/geometry/integrability/plain_map.h"
#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/unwrapping/coarse_constraints.h"

namespace subfield {

namespace {

SeamlessMap map_of(SurfaceField field, const steps::Decimated& coarse, const UnwrapOptions& options,
                   const Observer& observer) {
  if (options.cells) field = steps::quantization(field, *options.cells, observer.during(0.35, 0.4));
  field = steps::prolongation(field, coarse,
                              {.constraints = options.constraints, .avoided_by_seams = options.avoided_by_seams},
                              observer.during(0.4, 0.9));
  return steps::parameterization(field, steps::MapUse::result, observer);
}

/// That of the best field. If it is not valid: that of a field which holds no edge, and then a plain one.
SeamlessMap surest_map(const steps::Decimated& coarse, const UnwrapOptions& options, const Observer& observer) {
  Attempts<SeamlessMap> attempts(observer, [](const SeamlessMap& map) {
    return Attempts<SeamlessMap>::Shortfall{map.certificate().holds() ? 0.0 : 1.0, 1.0 * map.quality.flipped_faces};
  });
  SurfaceField latest{coarse, {options.n, {}, {}}};
  const auto follow = [&](const std::optional<Alignment>& align, const Observer& own) {
    latest = steps::field_choice(coarse, {options.n, align, options.constraints, options.cells}, own);
    return past_the_input([&] { return map_of(latest, coarse, options, own); });
  };
  attempts.make([&](const Observer& own) { return follow(options.align, own); });
  if (!attempts.is_decided()) {
    attempts.make([&](const Observer& own) {
      if (options.align) own.warn("the field follows no edge, as no valid map was found that does");
      return follow(Alignment(), own);
    });
  }
  if (!attempts.is_decided() && has_plain_field(options.n))
    attempts.make([&](const Observer& own) { return map_of(steps::plain(latest, own), coarse, options, own); });
  return attempts.keep();
}

}  // namespace

void UnwrapOptions::require_valid() const {
  require_degree(n);
  if (n < 3)
    throw InputError(fmt::format("n must be 3 or more, as for N = 1 and 2 no valid map need exist; it is {}", n));
  if (cells) require_cell_count(*cells, n);
  if (align && align->preset != Alignment::Preset::none) throw InputError("the alignment of `unwrap` has no preset");
}

SeamlessMap unwrap(const Surface& input, const UnwrapOptions& options, const Observer& observer) {
  options.require_valid();
  const int faces = input.mesh.face_count();
  require_memory(prolongation_bytes(faces, options.n), fmt::format("unwrapping {} faces", faces));

  // Unless the map is to follow them, creases only keep the decimation true to a part's shape.
  const auto search = options.align || options.cells ? steps::LineSearch::everywhere : steps::LineSearch::on_cad_parts;
  const Surface surface = steps::creases(input, options.creases, search, observer);
  const steps::Decimated coarse =
      steps::decimation(surface, options.coarse_faces, steps::Sources::left_out, observer.during(0, 0.3));
  UnwrapOptions agreeing = options;
  agreeing.constraints = agreeing_on_decimation(surface.mesh, coarse.decimation, options.constraints, options.n);
  steps::warn_of_softening(options.constraints, agreeing.constraints, observer);

  SeamlessMap map = surest_map(coarse, agreeing, observer);
  steps::warn_of_flaws(map, observer);
  return map;
}

}  // namespace subfield
