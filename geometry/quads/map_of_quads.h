#pragma once

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// An integer-grid map that has each quad of a mesh as one cell. Any quad mesh has one.
struct MapOfQuads {
  /// The quads as triangles.
  TriangleMesh mesh;
  CornerUVs uv;
};

/// The quads must form a manifold. The map's mesh gets the `features`, which are theirs.
MapOfQuads map_of_quads(const QuadMesh& quads, const Features& features);

}  // namespace subfield
