#pragma once

/// @file
/// Where the vertices and faces of a mesh came from.

#include <cstddef>
#include <vector>

namespace subfield {

/// How a mesh's numbers relate to those of the user's file.
struct SourceMap {
  /// For a mesh that has the file's own numbers.
  static SourceMap identity(int vertex_count, int face_count);
  /// For a mesh that has these of a file's so many vertices and faces. The others count as dropped.
  static SourceMap of_kept(std::vector<int> vertices, std::vector<int> faces, std::size_t vertex_count,
                           std::size_t face_count);

  /// For a mesh that was made of this one, to which `step` relates it as if that were its file.
  SourceMap followed_by(SourceMap step) const;

  /// For each vertex of the mesh, the file's that it came from.
  std::vector<int> vertices;
  /// The same for the faces.
  std::vector<int> faces;
  /// For each vertex of the file, one of the mesh's that stands for it; -1 if it was dropped.
  std::vector<int> vertex_to_mesh;
  /// The same for the faces.
  std::vector<int> face_to_mesh;
};

}  // namespace subfield
