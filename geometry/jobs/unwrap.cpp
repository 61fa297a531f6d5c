#include "subfield/geometry/jobs/unwrap.h"

#include <fmt/format.h>

#include "subfield/geometry/jobs/map_ladder.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/unwrapping/coarse_constraints.h"
#include "subfield/geometry/unwrapping/upright.h"

namespace subfield {

namespace {

SeamlessMap map_of(SurfaceField field, const steps::Decimated& coarse, const UnwrapOptions& options,
                   const Observer& observer) {
  if (options.cells) field = steps::quantization(field, {*options.cells}, observer.during(0.35, 0.4));
  field = steps::prolongation(field, coarse,
                              {.constraints = options.constraints, .avoided_by_seams = options.avoided_by_seams},
                              observer.during(0.4, 0.9));
  if (!options.up) return steps::parameterization(field, steps::MapUse::result, observer);
  const SeamlessMap map = steps::parameterization(field, steps::MapUse::step, {});
  UprightMap upright = turned_upright(map.mesh, map.field, map.uv, *options.up, options.avoided_by_seams);
  field.field = std::move(upright.field);
  field.seams = std::move(upright.seams);
  return steps::measured_map(field, upright.uv, steps::MapUse::result, observer);
}

MapRungs rungs_on(const steps::Decimated& coarse, const UnwrapOptions& options) {
  const auto field = [&](const std::optional<Alignment>& align, const Observer& observer) {
    return steps::field_choice(coarse, {options.n, align, options.constraints, options.cells, options.up}, observer);
  };
  return {
      .aligned_field = [&options, field](const Observer& own) { return field(options.align, own); },
      .free_field =
          [&options, field](const Observer& own) {
            if (options.align) own.warn("the field follows no edge, as no valid map was found that does");
            return field(Alignment(), own);
          },
      .map_of = [&](const SurfaceField& chosen, const Observer& own) { return map_of(chosen, coarse, options, own); },
      .follows_curvature = options.align && options.align->curvature};
}

}  // namespace

void UnwrapOptions::require_valid() const {
  require_degree(n);
  if (n < 3)
    throw InputError(fmt::format("n must be 3 or more, as for N = 1 and 2 no valid map need exist; it is {}", n));
  if (up && !(up->allFinite() && up->norm() > 0)) throw InputError("`up` must be a finite direction");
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
  if (agreeing.up) agreeing.up->normalize();
  agreeing.constraints = agreeing_on_decimation(surface.mesh, coarse.decimation, options.constraints, options.n);
  steps::warn_of_softening(options.constraints, agreeing.constraints, observer);

  SeamlessMap map = surest_map(coarse, options.n, rungs_on(coarse, agreeing), observer);
  steps::warn_of_flaws(map, observer);
  return map;
}

}  // namespace subfield
