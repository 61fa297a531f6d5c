#pragma once

#include "subfield/formats/attributes/exact_model.h"
#include "subfield/formats/record.h"

namespace subfield {

/// What the import of a STEP file would give, if its triangles were to lie within `deflection` of its exact surfaces.
Record tessellated_anew(const ExactModel& model, double deflection);

}  // namespace subfield
