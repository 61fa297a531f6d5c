#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A mesh of about `faces` well-shaped faces near `mesh`, with the same topology, and finer where it bends.
TriangleMesh remesh(const TriangleMesh& mesh, int faces);

}  // namespace subfield
