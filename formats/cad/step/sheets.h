#pragma once

#include "subfield/formats/cad/step/bodies.h"

namespace subfield::cad {

/// STEP has no edge of three faces, and many programs write each face of a sheet by itself. This gives faces that meet
/// their edge in common, and splits those on which a rib stands.
Body joined_sheets(const Body& sheets);

}  // namespace subfield::cad
