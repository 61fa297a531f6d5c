#pragma once

#include <vector>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// Quads as they lie on the mesh that they were cut from: the cells of an integer-grid map, or parts of its faces.
struct GridQuads {
  GridQuads() = default;
  /// Throws InputError unless `uv` is a valid integer-grid map.
  GridQuads(const TriangleMesh& mesh, const CornerUVs& uv);

  /// Their edges on the mesh's creases, and their vertices on its corners.
  Features features(const Topology& mesh) const;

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
