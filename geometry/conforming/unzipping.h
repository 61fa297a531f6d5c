#pragma once

#include "subfield/geometry/quads/mirrored_quads.h"
#include "subfield/geometry/repair/sheets.h"

namespace subfield {

/// Quads that were made on the `glued` mesh of the sheets, cut open along those of their creases that are junctions.
LinedQuads unzipped(LinedQuads quads, const Sheets& sheets);

}  // namespace subfield
