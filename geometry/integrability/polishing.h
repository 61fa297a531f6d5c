#pragma once

#include "subfield/geometry/integrability/descent.h"

namespace subfield {

/// Lowers the distortion of the valid map `changes.offset`, with no regard for the field that it came from. It stays
/// valid, and is led onto the constraints as far as that allows.
///
/// `shapes` are the faces, flat and at the size that their images should have. `weights` should average 1. With a
/// `closeness`, as in `DistortionEnergy`, the images are also drawn toward the way in which the shapes are turned.
Buffer<EdgePair> polish(ClosedForms changes, Buffer<EdgePair> shapes, std::vector<double> weights,
                        std::span<const LinearConstraint> constraints, const DescentLimits& limits,
                        double closeness = 0);

}  // namespace subfield
