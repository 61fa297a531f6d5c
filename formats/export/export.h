#pragma once

/// @file
/// Writing meshes, fields and pictures, in the format of a path's extension.

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "subfield/formats/picture/options.h"
#include "subfield/formats/record.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// Of a `.matching` file. `directional` adds the face count and each face's edges, which Directional 1.6 to 3.0 needs.
enum class MatchingLayout { plain, directional };

/// The options of `export_record`.
struct ExportOptions {
  /// For `.png`.
  PictureOptions picture = {};
  /// For `.mtx`: the operator's path below /operators. If empty, each gets a file `<name>.<operator>.mtx`.
  std::string matrix = {};
  /// Whether to write polygons where the format holds them, or else triangles. By default a mesh gets those of its
  /// file, unless it has a field and is not unwrapped: a field's files count the triangles.
  std::optional<bool> polygons = {};
  /// For `.matching`.
  MatchingLayout matching_layout = MatchingLayout::directional;
  /// The file from which the record was made. It is never replaced, nor are the materials and textures that it names.
  std::filesystem::path input = {};
  /// In the place of that rule, for a caller that knows more: whether a name is not to be used for a side file.
  std::function<bool(const std::filesystem::path&)> is_spared = {};
  /// Side files that an earlier export to this path wrote. They are replaced even if they have no signature.
  std::vector<std::filesystem::path> written_before = {};
  /// Is given a line for each side file that had to take another name.
  std::function<void(const std::string&)> tell = {};
  /// For `.obj` and `.ply`: creases as lines beside the faces. Some readers then refuse the file, or drop its surface.
  bool crease_lines = false;
};

/// What an export has written.
struct Exported {
  /// The file asked for, then those that go with it.
  std::vector<std::filesystem::path> files;
  /// What the format could not hold, in a sentence; empty if nothing.
  std::string loss;
};

/// The extensions that `export_record` writes, with their dots.
const std::vector<std::string>& export_extensions();

/// Writes a record in the format of the path's extension. Either all its files appear or none does. Throws InputError
/// if the record lacks what the format is for. Of the files beside it, it replaces only those that it wrote itself.
Exported export_record(const Record& record, const std::filesystem::path& path, const ExportOptions& options = {});

/// The same for a mesh, with or without texture coordinates.
Exported write_mesh(const std::filesystem::path& path, const TriangleMesh& mesh, const CornerUVs& uv = {});
/// The same for a quad mesh.
Exported write_mesh(const std::filesystem::path& path, const QuadMesh& quads);

}  // namespace subfield
