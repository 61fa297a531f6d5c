#pragma once

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

struct Pace {
  int max_steps = 250;
  /// The least share by which each step tightens the barrier. Less is slower, and stalls less often.
  double least_progress = 0.5;
};

struct Untangled {
  Buffer<EdgePair> map;
  /// The mean per face, after each Newton step.
  std::vector<double> energies;
};

/// The curl-free map near `target` (a positive triangle per face) that has, if it can be reached, no flipped face.
///
/// It starts from the least-squares projection, and takes projected Newton steps on a `DistortionEnergy` whose barrier
/// closes as its `BarrierSchedule` says. Until that has closed, the weights are multiplied by `emphasis`.
Untangled untangle(ClosedForms basis, const Buffer<EdgePair>& target, std::vector<double> weights,
                   std::span<const double> emphasis, std::span<const LinearConstraint> constraints, const Pace& pace);

}  // namespace subfield
