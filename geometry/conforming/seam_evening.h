#pragma once

#include <deque>
#include <vector>

#include "subfield/geometry/conforming/seams.h"

namespace subfield {

/// Brings the vertices of each seam's pages together, which have one count of edges by now. Whole rows of quads move
/// with them, so that their edges keep their directions, and come as near to the `sizes` as that allows. Those are per
/// sheet and per vertex.
void even_out_seams(std::deque<SheetQuads>& sheets, std::span<const Seam> seams,
                    std::span<const std::vector<double>> sizes);

}  // namespace subfield
