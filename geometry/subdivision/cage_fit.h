#pragma once

#include "subfield/geometry/remeshing/draped_mesh.h"

namespace subfield {

/// The draped mesh with its smooth vertices moved so that its subdivision, which would shrink, lies on the input. No
/// vertex goes farther than `most_offset`, or than a share of its edges' length, so the cage grows no spikes. Crease
/// vertices and corners stay on the input.
TriangleMesh fit_vertices(const DrapedMesh& draped, double most_offset);

}  // namespace subfield
