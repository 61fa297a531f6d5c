#pragma once

#include <filesystem>

#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// Reads OBJ, OFF, PLY, STL or a subfield `.h5`, by the extension, and repairs what it needs.
/// Throws InputError with the file, the place and the cause.
BuiltMesh import_mesh(const std::filesystem::path& path, const BuildOptions& options = {});

/// The mesh of `import_mesh`.
TriangleMesh read_mesh(const std::filesystem::path& path);

}  // namespace subfield
