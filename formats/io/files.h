#pragma once

#include <filesystem>
#include <list>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "subfield/geometry/error.h"

namespace subfield {

using Path = std::filesystem::path;

/// In lower case, with its dot.
std::string extension_of(const Path& path);

/// Throws InputError, with the cause, unless `path` is a regular file that can be read.
void require_readable(const Path& path);

std::string read_file(const Path& path);

/// Whether the file is marked as read-only, or this process may not write it.
bool is_read_only(const Path& path);

/// Another writer has been quicker to make a file that was to be new.
class NameTaken : public Error {
 public:
  using Error::Error;
};

/// A file under a temporary name beside its place. It is removed unless it is committed.
///
/// If the path is a symbolic link, the place is the link's target. A file that is there passes on its permissions, and
/// its owner as far as we may give a file away. One that is read-only is refused.
class OutputFile {
 public:
  explicit OutputFile(Path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  const Path& path() const { return path_; }
  const Path& temporary_path() const { return temporary_; }
  int descriptor() const { return descriptor_; }

  /// Appends.
  void write(std::string_view bytes);
  /// Renames it into place. Whoever has the previous file open keeps reading that.
  void commit();
  /// Has `commit` throw NameTaken if there is a file at its place by then.
  void forbid_replacing() { may_replace_ = false; }

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  Path path_;
  Path place_;
  Path temporary_;
  int descriptor_ = -1;
  bool may_replace_ = true;
};

/// For a process that is about to give up: removes its temporary files, and blocks whoever would begin or commit
/// another. False, and it changes nothing, if one is in its place already.
bool abandon_outputs();

/// Files that belong together: none appears until all are written.
class OutputFiles {
 public:
  /// A file may refer to those that are added after it.
  OutputFile& add(const Path& path);
  /// Counts a file among them that is there already, and stays as it is.
  void share(const Path& path);
  bool has(const Path& path) const { return known_.contains(path); }
  const std::vector<Path>& paths() const { return paths_; }
  /// From the last to the first.
  void commit();

 private:
  std::list<OutputFile> files_;
  std::vector<Path> paths_;
  std::set<Path> known_;
};

/// An empty folder inside another, which is removed with all that is in it.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const Path& parent);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  /// Absolute.
  const Path& path() const { return path_; }

 private:
  /// The folder is named after this temporary file, and is abandoned once that is.
  OutputFile keeper_;
  Path path_;
};

/// Writes or replaces a whole file at once.
void write_file(const Path& path, std::string_view bytes);

/// Has the system begin to write a file to the disk, and does not wait.
void start_flush(const Path& path);
/// Returns once a file, or a folder's list of names, is on the disk. Throws an Error if it cannot be, or is not there.
void flush_to_disk(const Path& path);

/// Removes the temporary files and folders that killed writers left in `folder`, and no living writer's.
void remove_abandoned_files(const Path& folder);

/// Removes this process's temporary files. Safe in a signal handler.
void remove_own_temporary_files() noexcept;

}  // namespace subfield
