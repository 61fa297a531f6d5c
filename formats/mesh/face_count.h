#pragma once

#include <filesystem>

/// The size of a mesh file, without importing it. What cannot be told is 0, as for a file that cannot be read.
namespace subfield {

/// About how many triangles it has, from its header or from samples of its text, in a few milliseconds. That cannot be
/// told of glTF and of packed files.
double foresee_face_count(const std::filesystem::path& path);

struct MeshFileSize {
  double faces = 0;
  /// Unpacked, and with its materials, textures and buffers.
  double bytes = 0;
};

/// For any format, packed or not. It may read and unpack the whole file.
MeshFileSize measure_mesh_file(const std::filesystem::path& path);

}  // namespace subfield
