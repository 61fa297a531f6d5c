#pragma once

#include "subfield/geometry/quads/crossings.h"

namespace subfield {

/// Pushes quads apart that lie on two close and parallel sheets of the input, such as the sides of a thin wall, until
/// each is on the side that its sheet is on. It leaves other crossings alone, and inverts no quad.
void part_sheets(CrossedQuads& quads);

}  // namespace subfield
