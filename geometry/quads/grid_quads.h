#pragma once

#include <vector>

#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// The cells of an integer-grid map, as they lie on the map's own mesh.
struct GridQuads {
  /// Throws InputError unless `uv` is a valid integer-grid map.
  GridQuads(const TriangleMesh& mesh, const CornerUVs& uv);

  Buffer<Quad> quads;
  /// Whether a boundary cuts through cells, which are then left out.
  bool has_free_boundary = false;
  /// Per quad, the mesh's normal at its centre.
  Buffer<Vec3> normals;
  /// Per side 4 q + c, the mesh's sharp halfedge that runs along its middle; -1 if there is none.
  Buffer<int> sharp_halfedges;

  /// These two are per vertex.
  Buffer<Vec3> positions;
  std::vector<bool> is_corner;
};

}  // namespace subfield
