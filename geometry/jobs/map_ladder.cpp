#include "subfield/geometry/jobs/map_ladder.h"

#include "subfield/geometry/integrability/plain_map.h"
#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/steps.h"

namespace subfield {

double stretch_of(const SeamlessMap& map) {
  return excess_over(map.usable_within().distortion - 1, map.quality.distortion_mean - 1);
}

SeamlessMap surest_map(const Surface& coarse, int n, const MapRungs& rungs, const Observer& observer) {
  const auto shortfall_of = [](const SeamlessMap& map) {
    return Attempts<SeamlessMap>::Shortfall{map.certificate().holds() ? 0.0 : 1.0, 1.0 * map.quality.flipped_faces,
                                            stretch_of(map)};
  };
  Attempts<SeamlessMap> attempts(observer, shortfall_of, rungs.budget.value_or(0));
  const SurfaceField no_field{coarse, {n, {}, {}}};
  SurfaceField latest = no_field;
  const auto rung_of = [&](const std::function<SurfaceField(const Observer&)>& field) {
    return [&](const Observer& own) {
      latest = field(own);
      return past_the_input([&] { return rungs.map_of(latest, own); });
    };
  };
  if (rungs.budget) {
    attempts.make_within(1, rung_of(rungs.aligned_field));
  } else {
    attempts.make(rung_of(rungs.aligned_field));
  }
  const std::optional<SeamlessMap>& best = attempts.best();
  const auto has_field = [&] { return !latest.field.vectors.empty(); };
  const bool was_free = !rungs.follows_curvature && has_field() && latest.field.locks.empty();
  if (!was_free && (!attempts.is_decided() || (rungs.budget && best && stretch_of(*best) > 0)))
    attempts.make(rung_of(rungs.free_field));
  if (!has_plain_field(n)) return attempts.keep();
  if (!attempts.is_decided() && has_field())
    attempts.make(rung_of([&](const Observer& own) { return steps::plain(latest, own); }));
  if (!attempts.is_decided())
    attempts.make([&](const Observer& own) { return rungs.map_of(steps::plain(no_field, own), own); });
  return attempts.keep();
}

}  // namespace subfield
