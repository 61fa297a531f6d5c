#pragma once

#include <deque>
#include <vector>

#include "subfield/geometry/conforming/sheet_quads.h"
#include "subfield/geometry/repair/sheets.h"

namespace subfield {

/// Gives the quads of all sheets the same vertices along each junction. Returns, for each vertex of the sheets in a
/// row, its number once they are `welded`. `lines` are those of the `whole`.
///
/// Throws SolverError if it finds no way.
std::vector<int> join_sheets(std::deque<SheetQuads>& sheets, const TriangleMesh& whole,
                             std::span<const JunctionLine> lines);

}  // namespace subfield
