#pragma once

/// @file
/// Reading a mesh from a file.

#include <filesystem>

#include "subfield/formats/record.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// Reads OBJ, OFF, PLY, STL, glTF, STEP, 3MF or a subfield `.h5`, by the extension, which `.gz` may follow, and repairs
/// what it needs. Throws InputError with the file, the place and the cause.
BuiltMesh import_mesh(const std::filesystem::path& path, const BuildOptions& options = {});

/// The mesh of `import_mesh`.
TriangleMesh read_mesh(const std::filesystem::path& path);

/// All that a mesh file holds.
struct Imported {
  /// `/mesh`, `/source`, and a metric for each kind of repair; and `/attributes`, `/materials`, `/polygons` and
  /// `/asset`, if the file has any.
  Record record;
  /// What was repaired, and what was not read or not found, a line each. The record's text "warnings" has the latter.
  std::vector<std::string> notes;
};

/// The same with all else that the file holds. `export_record` writes it again. `assets` is a further folder in which
/// its materials and textures may lie.
Imported import_record(const std::filesystem::path& path, const BuildOptions& options = {},
                       const std::filesystem::path& assets = {});

/// The same for polygons that are in memory.
Imported import_soup(PolygonSoup soup, const BuildOptions& options = {});

/// The files that an import would read besides `path`: materials, textures and buffers. None if it cannot be read.
std::vector<std::filesystem::path> side_files_of(const std::filesystem::path& path,
                                                 const std::filesystem::path& assets = {});

/// For a record whose asset has faces that its repair turned or dropped: the same, with a mesh that has them as the
/// asset does. Nothing for any other.
std::optional<Record> with_faces_of_asset(const Record& record);

}  // namespace subfield
