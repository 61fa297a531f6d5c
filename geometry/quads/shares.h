#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/pieces.h"

namespace subfield {

/// Each component's share of so many cells. They are of one size on all that are large enough for that. A wire, a
/// washer or a small bracket needs more than its area's share to keep its shape. With `adapt`, as in
/// `QuadOptions`, so does a small ball or pin, as far as the count allows.
std::vector<double> shares_of_cells(std::span<const Piece> components, int cells, double adapt);

}  // namespace subfield
