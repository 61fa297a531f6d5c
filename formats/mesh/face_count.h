#pragma once

#include <filesystem>

namespace subfield {

/// About how many triangles a mesh file has, from its header or from samples of its text, in a few milliseconds.
/// 0 where that cannot be told: for glTF, HDF5 and packed files, and for those that cannot be read.
double foresee_face_count(const std::filesystem::path& path);

}  // namespace subfield
