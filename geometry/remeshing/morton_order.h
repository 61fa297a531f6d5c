#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Of each coordinate.
inline constexpr int morton_bits = 11;

struct CodedPoint {
  /// The bits of the point's cell in a cubic grid, interleaved.
  std::uint64_t code;
  int number;
};

/// The points by ascending code, which keeps most that lie close in space close in the order.
Buffer<CodedPoint> morton_order(std::span<const Vec3> points);

struct SortedMesh {
  TriangleMesh mesh;
  /// The number that each vertex had.
  std::vector<int> vertices;
  /// The number that each face has got.
  Buffer<int> new_faces;
};

/// The same mesh, with its vertices in Morton order and its faces in the order of their lowest vertices.
SortedMesh in_morton_order(const TriangleMesh& mesh);

/// For such a mesh, each face with the code of its lowest vertex. They ascend.
Buffer<CodedPoint> codes_of_sorted_faces(const TriangleMesh& sorted);

}  // namespace subfield
