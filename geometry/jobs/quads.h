#pragma once

/// @file
/// The job `quads`: from any surface to a quad mesh.

#include "subfield/geometry/jobs/results.h"
#include "subfield/geometry/jobs/steering.h"

namespace subfield {

/// The options of `make_quads`.
struct QuadOptions {
  /// About how many.
  int quads = 10'000;
  /// The edges of the quads run along them, and along the boundaries.
  CreaseChoice creases = Creases::automatic;
  /// Directions and sizes of your own.
  Steering steering = {};
  /// First close gaps and pinholes, and drop specks and hidden shells. The result is then measured against what is
  /// left.
  bool clean = false;
};

/// A mesh of quads alone that lies on the surface. Of all that it tries, it gives the best.
///
/// Throws InputError at once for a count that is out of range or does not fit in memory.
QuadResult make_quads(const Surface& given, const QuadOptions& options = {}, const Observer& observer = {});

}  // namespace subfield
