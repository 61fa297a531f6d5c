#pragma once

#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/phase_field.h"

namespace subfield {

/// Makes `phases` the smoothest field that has exactly the `wanted` singularities and follows the constraints (Crane et
/// al. 2010). Throws InputError if they break the Poincaré-Hopf sum, lie on the boundary, or cannot be held by the
/// faces.
void prescribe_singularities(PhaseField& phases, std::span<const Singularity> wanted,
                             std::span<const FaceConstraint> constraints);

}  // namespace subfield
