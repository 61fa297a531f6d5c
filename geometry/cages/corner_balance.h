#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

/// A corner keeps its place, so each level halves its sharp edges. The spokes between them shrink more slowly if there
/// are three or more, and so they all swing toward one direction, their *drift*. Where the fan spans over half a turn,
/// as at a concave corner or at the end of a crease, a face is swept over at some level (Biermann et al. 2000).
namespace subfield {

/// The faces whose descendant at a corner folds at some level.
std::vector<int> faces_swept_at_corners(const TriangleMesh& cage);

/// The cage with the smooth neighbours of those corners slid against the drift.
TriangleMesh balanced_at_corners(const TriangleMesh& cage);

}  // namespace subfield
