#include "subfield/geometry/mesh/pieces.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/number_lists.h"

namespace subfield {

Piece piece_of(const TriangleMesh& whole, std::span<const int> faces) {
  std::vector<int> old_faces(faces.begin(), faces.end());
  std::vector<int> old_vertices = vertices_of(whole, old_faces);
  const auto new_vertex = [&](int v) { return place_in(old_vertices, v); };
  Buffer<Vec3> positions;
  std::vector<int> corners;
  for (const int v : old_vertices) {
    if (whole.kind(v) == VertexKind::corner) corners.push_back(static_cast<int>(positions.size()));
    positions.push_back(whole.position(v));
  }
  Buffer<Face> own_faces;
  Buffer<std::uint8_t> creases;
  for (const int f : faces) {
    const auto [a, b, c] = whole.faces()[f];
    own_faces.push_back({new_vertex(a), new_vertex(b), new_vertex(c)});
    for (int h = 3 * f; h < 3 * f + 3; ++h) creases.push_back(whole.is_crease(h) ? 1 : 0);
  }
  const Topology topology(std::move(own_faces), static_cast<int>(positions.size()));
  return {{topology.with_features(std::move(creases), corners), std::move(positions)},
          std::move(old_vertices),
          std::move(old_faces)};
}

std::vector<Piece> pieces_of(const TriangleMesh& whole) {
  const Components components(whole);
  const NumberLists faces(components.count(), whole.face_count(), [&](int f) { return components.of_face[f]; });
  std::vector<Piece> pieces;
  pieces.reserve(components.count());
  for (int c = 0; c < components.count(); ++c) pieces.push_back(piece_of(whole, faces[c]));
  return pieces;
}

}  // namespace subfield
