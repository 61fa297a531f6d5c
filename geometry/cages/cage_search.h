#pragma once

#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/cages/cage_faults.h"

namespace subfield {

/// Remeshes for the options' tolerance, and then refines wherever the fitted cage strays or folds.
/// If that does not end, it returns the best cage that it met.
CageAndSurface cage_within_tolerance(const InputSurface& input, const CageOptions& options);

/// Its first try, for a dense scan: on a lighter copy. Nothing for any other input, or if that misses the tolerance.
std::optional<CageAndSurface> cage_on_stand_in(const InputSurface& input, const CageOptions& options);

}  // namespace subfield
