#pragma once

#include <span>

#include "subfield/geometry/integrability/map_problem.h"

namespace subfield {

/// A valid map may still be sheared. These steps trade even scale and few singularities for less shear, and give up the
/// least first.
inline constexpr int shear_reduction_steps = 10;

/// Edits the problem by this step, from 0 on. `map` is the problem's solution so far. False if it changes nothing.
bool reduce_shear(MapProblem& problem, std::span<const EdgePair> map, int step);

}  // namespace subfield
