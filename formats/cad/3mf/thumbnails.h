#pragma once

#include "subfield/formats/cad/messages.h"

namespace subfield::cad {

/// The package, with no mention of its thumbnail. PrusaSlicer's command names one that it does not write, and lib3mf
/// refuses that.
Bytes without_thumbnail(const Bytes& package);

}  // namespace subfield::cad
