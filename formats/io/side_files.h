#pragma once

#include <optional>

#include "subfield/formats/io/files.h"

namespace subfield {

/// Finds the files that a mesh file names: materials, textures and buffers. They must lie in the mesh file's folder or
/// below it, also once links are followed. So a stranger's file cannot have anything else read, or copied to an output.
class SideFiles {
 public:
  explicit SideFiles(const Path& mesh_file);

  /// Nothing if there is no such file in the folder. `name` may have backslashes, and the file may be gzipped.
  std::optional<Path> find(const std::string& name);

  /// The same, but it also tries below `subfolder`, and the last part of the name alone, as exporters write paths of
  /// their own machine. A failure is remembered.
  std::optional<Path> search(const std::string& name, const Path& subfolder = {});

  /// Why `find` gives nothing: "is missing", for example.
  std::string why_not(const std::string& name) const;

  /// Those found so far, each once.
  const std::vector<Path>& found() const { return found_; }
  /// A line on those that `search` did not find; empty if there are none.
  std::string describe_failures() const;

 private:
  bool is_inside(const Path& path) const;

  Path folder_;
  /// With links followed: the folder, and that of the mesh file itself, which may be a link too.
  std::vector<Path> roots_;
  std::vector<Path> found_;
  std::vector<std::string> failures_;
};

}  // namespace subfield
