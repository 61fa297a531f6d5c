#pragma once

#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/phase_field.h"

namespace subfield {

/// Leaves a designed field the singularities that a quad mesh at its scale can use. Those on smooth held lines move off
/// them, those of a higher index are split, and opposite ones that are closer than the smoothing length cancel. The
/// field is then made smooth again, under the same constraints.
void tidy_singularities(PhaseField& phases, const CollectedConstraints& collected, const FieldScale& scale,
                        const RosyOptions& options);

}  // namespace subfield
