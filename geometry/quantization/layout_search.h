#pragma once

#include <optional>

#include "subfield/geometry/quantization/integer_choices.h"

namespace subfield {

/// A choice with about this many cells whose lines lead from cone to cone, so that it has few patches and short strips.
/// The cones are first rounded to a far coarser grid, and each of its `Bands` is then given a width.
///
/// Nothing if all such choices would strain the cells too much.
std::optional<IntegerChoice> choose_layout(const ConeMesh& mesh, double cells);

}  // namespace subfield
