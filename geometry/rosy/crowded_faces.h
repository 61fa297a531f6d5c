#pragma once

#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/rosy/rosy.h"

namespace subfield {

/// `split_crowded_faces`, with where each face came from.
SplitMesh with_room_for_field(const TriangleMesh& mesh, const RosyOptions& options);

/// For a mesh that must not be split: of two held edges of one face that no map can have as isolines, the shorter loses
/// its locks. Returns how many locks went.
int release_crowded_edges(const TriangleMesh& mesh, DirectionalField& field);

}  // namespace subfield
