#pragma once

#include "subfield/geometry/fields/rosy.h"
#include "subfield/geometry/mesh/splits.h"

namespace subfield {

/// `split_crowded_faces`, with where each face came from.
SplitMesh with_room_for_field(const TriangleMesh& mesh, const RosyOptions& options);

}  // namespace subfield
