#include "subfield/geometry/atlas/quad_halves.h"

#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

Buffer<int> twin_sides(const QuadMesh& quads) {
  const QuadRings rings = rings_of(quads);
  Buffer<int> twins(rings.side_count());
  parallel_for(rings.side_count(), [&](int side) { twins[side] = only_twin(rings, side); });
  return twins;
}

TriangleMesh halves_of(const QuadMesh& quads) {
  const Buffer<int> across = twin_sides(quads);
  Buffer<Face> faces;
  faces.reserve(2 * quads.faces.size());
  for (const auto& [a, b, c, d] : quads.faces) faces.insert(faces.end(), {{a, b, c}, {a, c, d}});

  Buffer<int> twins(3 * faces.size());
  Buffer<int> outgoing(quads.vertices.size(), 0);
  for (int side = 0; side < std::ssize(across); ++side) {
    twins[halfedge_along(side)] = across[side] < 0 ? -1 : halfedge_along(across[side]);
    outgoing[quads.faces[side / 4][side % 4]] = halfedge_along(side);
  }
  for (int h = 2; h < std::ssize(twins); h += 6) {
    twins[h] = h + 1;
    twins[h + 1] = h;
  }
  for (int h = 0; h < std::ssize(twins); ++h) {
    if (twins[h] < 0) outgoing[faces[face_of(h)][h % 3]] = h;
  }
  return {Topology(std::move(faces), std::move(twins), std::move(outgoing), 0), quads.vertices};
}

}  // namespace subfield
