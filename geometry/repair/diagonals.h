#pragma once

#include "subfield/geometry/repair/triangle_soup.h"

namespace subfield {

/// Gives a quad its other diagonal where the first is an edge of another polygon too, as at a vertex with only two
/// quads around it. The file has no defect there, and the triangles should have none.
void avoid_shared_diagonals(TriangleSoup& soup);

}  // namespace subfield
