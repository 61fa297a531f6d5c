#pragma once

#include <vector>

#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// The triangles that a page shows of a mesh: all of them, or fewer between some of its vertices. Numbers without a
/// comment are its own.
struct ShownMesh {
  int face_count() const { return static_cast<int>(corners.size() / 3); }
  bool is_reduced() const { return !faces.empty(); }
  /// The mesh's face whose values a triangle has.
  int face(int triangle) const { return is_reduced() ? faces[triangle] : triangle; }

  /// For each point, the mesh's vertex.
  std::vector<int> vertices;
  /// A *wedge* is a point with one place in the map, so a point on a seam has several.
  std::vector<int> point_of_wedge;
  /// For each wedge, a corner of the mesh that has its UVs.
  std::vector<int> mesh_corners;
  /// The three wedges of each triangle.
  std::vector<int> corners;
  /// For each triangle, the mesh's face at its centre. Empty if they are the same.
  std::vector<int> faces;
};

/// At most this many triangles. Levels of subdivision are undone first, and then edges are collapsed, in a way that
/// keeps the seams of the map. `uv` may be empty.
ShownMesh shown_mesh(const TriangleMesh& mesh, const CornerUVs& uv, int most_faces);

}  // namespace subfield
