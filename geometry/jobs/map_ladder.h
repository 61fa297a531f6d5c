#pragma once

#include <functional>
#include <optional>

#include "subfield/geometry/jobs/observer.h"
#include "subfield/geometry/jobs/results.h"
#include "subfield/geometry/runtime/interruption.h"

/// The ways to a valid map that `param` and `unwrap` share, from the best to the surest.
namespace subfield {

/// What a job's ways are made of.
struct MapRungs {
  /// Curl-free fields on the coarse surface: the job's best, and one that follows no edge.
  std::function<SurfaceField(const Observer&)> aligned_field;
  std::function<SurfaceField(const Observer&)> free_field;
  /// The job's result for one of those.
  std::function<SeamlessMap(const SurfaceField&, const Observer&)> map_of;
  /// For the first field and its map, if they may be given up. They then are for too much stretch too.
  std::optional<Steps> budget = {};
  /// If the first field does not, and turns out to hold no edge, it is the free one.
  bool follows_curvature = false;
};

/// Beyond what is usable.
double stretch_of(const SeamlessMap& map);

/// The first map that is certified: of the aligned field, of the free one, of that made plain on the components that it
/// fails on, or of one that is plain on all.
SeamlessMap surest_map(const Surface& coarse, int n, const MapRungs& rungs, const Observer& observer);

}  // namespace subfield
