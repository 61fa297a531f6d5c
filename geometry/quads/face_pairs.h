#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Pairs the faces into quads that are about square, and never across a sharp line. Returns, per face, its halfedge to
/// the other one, or -1 if it stays single.
std::vector<int> diagonals_of_pairs(const TriangleMesh& mesh);

}  // namespace subfield
