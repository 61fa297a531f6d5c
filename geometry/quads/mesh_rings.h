#pragma once

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/quantization/quad_rings.h"

namespace subfield {

/// Throws InputError unless the mesh is well formed. It must outlive the result.
inline QuadRings rings_of(const QuadMesh& mesh) {
  require_well_formed(mesh);
  return {mesh.faces, static_cast<int>(mesh.vertices.size())};
}

}  // namespace subfield
