#pragma once

#include <vector>

#include "subfield/geometry/fields/face_constraints.h"

namespace subfield {

/// Appends weighted constraints along the direction of least curvature, as strong as the two curvatures differ. With a
/// smoothing length, curvature is measured at that scale, and passes over facets and noise. Else it is face by face.
void add_curvature_constraints(const TriangleMesh& mesh, const FieldScale& scale,
                               std::vector<FaceConstraint>& constraints);

}  // namespace subfield
