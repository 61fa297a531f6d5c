#pragma once

/// @file
/// The options of an export, and what it has written.

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "subfield/formats/record.h"
#include "subfield/formats/scene/picture_options.h"

namespace subfield {

/// Of a `.matching` file. `directional` adds the face count and each face's edges, which Directional 1.6 to 3.0 needs.
enum class MatchingLayout { plain, directional };

/// The options of `export_record`.
struct ExportOptions {
  /// For `.png` and `.html`.
  PictureOptions picture = {};
  /// For `.mtx`: the operator's path below /operators. If empty, each gets a file `<name>.<operator>.mtx`.
  std::string matrix = {};
  /// Whether to write polygons where the format holds them, or else triangles. By default a mesh gets those of its
  /// file, unless it has a field, whose files count the triangles. An unwrapped mesh and a Catmull-Clark subdivision
  /// keep theirs.
  std::optional<bool> polygons = {};
  /// For `.matching`.
  MatchingLayout matching_layout = MatchingLayout::directional;
  /// The file from which the record was made. It is never replaced, nor are the materials and textures that it names.
  std::filesystem::path input = {};
  /// In the place of that rule, for a caller that knows more: whether a name is not to be used for a side file.
  std::function<bool(const std::filesystem::path&)> is_spared = {};
  /// Is given a line for each side file that had to take another name.
  std::function<void(const std::string&)> tell = {};
  /// For `.obj` and `.ply`: creases as lines beside the faces. Some readers then refuse the file, or drop its surface.
  bool crease_lines = false;
  /// For quads in `.obj`: each of their patches as a group.
  bool patch_groups = false;
};

/// What an export has written.
struct Exported {
  /// The file asked for, then those that go with it.
  std::vector<std::filesystem::path> files;
  /// What the format could not hold, in a sentence; empty if nothing.
  std::string loss;
};

}  // namespace subfield
