#pragma once

#include <span>

#include "subfield/geometry/conforming/sheet_quads.h"

namespace subfield {

/// Quads are chords, so a round group has less area in them, and one around a hole has more. This splits those that cut
/// off the most, until each group misses its area by no more than the `tolerance`, as a share; or until that has added
/// `most_quads`. Returns how many it has added. `groups` are per face of the whole surface.
int keep_group_areas(SheetQuads& sheet, std::span<const int> groups, double tolerance, int most_quads);

}  // namespace subfield
