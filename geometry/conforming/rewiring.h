#pragma once

#include "subfield/geometry/conforming/sheet_quads.h"

namespace subfield {

/// Whether the vertices of a sheet's boundary may move along it.
enum class Rim { slides, stays };

/// Mends the worst quads, where a crowded corner has left no good place for their vertices: it rotates an edge or
/// closes a quad there (Kinney 1997), if the worst around is better for that. Lines and corners stay. False if it has
/// changed nothing.
bool rewire_worst_quads(SheetQuads& sheet, Rim rim);

}  // namespace subfield
