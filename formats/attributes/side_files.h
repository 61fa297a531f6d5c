#pragma once

#include <map>
#include <optional>

#include "subfield/formats/io/files.h"

namespace subfield {

/// Finds the files that a mesh file names, as they lie on users' disks: under another machine's path, in another letter
/// case, or in a folder `textures`.
///
/// The mesh may be a stranger's, and what it names ends up in an output. So, with links followed, a file must lie in or
/// below the mesh file's folder. Besides that, a library may lie in the folder of `assets`; and an image that decodes
/// may lie there, or in a folder `textures` beside the mesh file's.
class SideFiles {
 public:
  enum class Kind { buffer, library, texture };

  /// Throws InputError if `assets` is neither empty nor a folder.
  explicit SideFiles(const Path& mesh_file, Path assets = {});

  const Path& mesh_file() const { return mesh_file_; }

  /// `name` may have backslashes, and the file may be gzipped. `named_in` is the library that names it, if any does.
  std::optional<Path> find(const std::string& name, Kind kind, const Path& named_in = {});

  /// Those found so far, each once.
  const std::vector<Path>& found() const { return found_; }
  /// For each of the others, a line with the cause and the places that were tried.
  const std::vector<std::string>& failures() const { return failures_; }

 private:
  /// The entries of a folder that have this name: the one that has it exactly, or else all that have it in another
  /// case.
  std::vector<Path> entries_named(const Path& folder, const Path& name);
  /// The files that `name` may mean, from `place` on, on a system that ignores letter case.
  std::vector<Path> files_named(const Path& place, const Path& name);
  /// In the letter case that it has in this folder, if it is there.
  Path textures_folder_in(const Path& folder);
  /// The folders in which a file of this kind is looked for, in order.
  std::vector<Path> places_for(Kind kind, const Path& named_in);
  /// Why a file that is there may not be taken; empty if it may.
  std::string objection_to(const Path& path, Kind kind);
  std::optional<Path> search(const std::string& name, Kind kind, const Path& named_in);

  Path mesh_file_;
  Path assets_;
  /// With links followed: the folder, and that of the mesh file itself, which may be a link too.
  std::vector<Path> own_folders_;
  /// Of each folder that had to be listed: its entries, by their names in lower case.
  std::map<Path, std::map<std::string, std::set<Path>>> listings_;
  std::map<std::tuple<std::string, Kind, Path>, std::optional<Path>> known_;
  std::vector<Path> found_;
  std::vector<std::string> failures_;
};

/// Whether its extension is that of a format of images, even of one that we cannot decode.
bool has_image_extension(const Path& name);

}  // namespace subfield
