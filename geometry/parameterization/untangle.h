#pragma once

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

struct Untangled {
  Buffer<EdgePair> map;
  /// After the projection and after each Newton step.
  std::vector<double> energies;
};

/// The curl-free map near `target` (a positive triangle per face) that has, if it can be reached, no flipped face.
///
/// It starts from the least-squares projection and takes projected Newton steps on a distortion energy that is finite on
/// flipped faces and becomes a barrier as they vanish (Garanzha et al. 2021), plus the distance to the target.
Untangled untangle(ClosedForms basis, const Buffer<EdgePair>& target, std::vector<double> weights,
                   std::span<const FormCondition> conditions, int max_steps);

}  // namespace subfield
