#pragma once

#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// Each quad as the triangles 0 1 2 and 0 2 3, as most programs draw it. Two quads may share a diagonal's ends, and a
/// mesh that is not sound may be no manifold at all. So triangles are joined only within their quad: quad q has faces
/// 2 q and 2 q + 1, and vertices 4 q to 4 q + 3.
inline TriangleMesh quad_surface(const QuadMesh& mesh) {
  const int count = static_cast<int>(mesh.faces.size());
  Buffer<Vec3> positions(4 * mesh.faces.size());
  Buffer<Face> faces(2 * mesh.faces.size());
  Buffer<int> twins(3 * faces.size());
  Buffer<int> outgoing(positions.size());
  for (int q = 0; q < count; ++q) {
    const int v = 4 * q;
    const int h = 6 * q;
    for (int c = 0; c < 4; ++c) positions[v + c] = mesh.vertices[mesh.faces[q][c]];
    faces[2 * q] = {v, v + 1, v + 2};
    faces[2 * q + 1] = {v, v + 2, v + 3};
    std::ranges::copy(std::array{-1, -1, h + 3, h + 2, -1, -1}, &twins[h]);
    std::ranges::copy(std::array{h, h + 1, h + 4, h + 5}, &outgoing[v]);
  }
  return {Topology(std::move(faces), std::move(twins), std::move(outgoing), 0), std::move(positions)};
}

}  // namespace subfield
