#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Whole components of a mesh, as a mesh of their own with their creases and corners.
struct Piece {
  TriangleMesh mesh;
  /// The numbers that its vertices and faces have in the whole, ascending.
  std::vector<int> vertices;
  std::vector<int> faces;
};

/// `faces` are all those of some components, ascending.
Piece piece_of(const TriangleMesh& whole, std::span<const int> faces);

/// One for each component, in the order of their first faces.
std::vector<Piece> pieces_of(const TriangleMesh& whole);

}  // namespace subfield
