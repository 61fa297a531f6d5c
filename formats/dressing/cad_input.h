#pragma once

#include "subfield/formats/record.h"
#include "subfield/geometry/jobs/quads.h"

/// What `quads` does for a record that has the exact surfaces of a STEP file.
namespace subfield {

/// The record, with a finer tessellation if the quads are to be small beside its deflection. `/source` then leads to
/// the faces that it had.
Record fine_enough_for(const Record& input, const QuadOptions& options);

/// Empty if it has none.
ExactSurface exact_surface_of(const Record& input);

}  // namespace subfield
