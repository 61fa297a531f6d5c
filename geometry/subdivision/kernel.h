#pragma once

#include <span>

#include "subfield/geometry/fields/modes.h"

namespace subfield {

/// One level of the branched S_Gamma on one mode of an N-field, matrix-free. The ring of a vertex alone gives the
/// corner children that touch it, so rings are refined independently; a singular one is unfolded as it is read.
/// `coarse` must have the field's own corners (field_corners.h).
Mode refine_mode(const Topology& coarse, std::span<const int> matching, int n, const Mode& mode);

/// Even edges inherit their matching, and odd ones get 0.
Buffer<int> refine_matching(const Topology& coarse, std::span<const int> matching);

}  // namespace subfield
