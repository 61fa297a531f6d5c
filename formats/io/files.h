#pragma once

#include <filesystem>
#include <list>
#include <string>
#include <string_view>
#include <vector>

namespace subfield {

using Path = std::filesystem::path;

/// In lower case, with its dot.
std::string extension_of(const Path& path);

/// Throws InputError, with the cause, unless `path` is a regular file that can be read.
void require_readable(const Path& path);

std::string read_file(const Path& path);

/// A file under a temporary name beside its place. It is removed unless it is committed.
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

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  Path path_;
  Path temporary_;
  int descriptor_ = -1;
};

/// Files that belong together: none appears until all are written.
class OutputFiles {
 public:
  OutputFile& add(const Path& path) { return files_.emplace_back(path); }
  /// The same, but right after the first: the first refers to it, and it may refer to the others.
  OutputFile& add_second(const Path& path) { return *files_.emplace(std::next(files_.begin()), path); }
  /// Counts a file among them that is there already, and stays as it is.
  void share(const Path& path) { shared_.push_back(path); }
  std::vector<Path> paths() const;
  /// The first file, which refers to the others, comes last.
  void commit();

 private:
  std::list<OutputFile> files_;
  std::vector<Path> shared_;
};

/// Writes or replaces a whole file at once.
void write_file(const Path& path, std::string_view bytes);

/// Removes the temporary files that killed writers left in `folder`, and no living writer's.
void remove_abandoned_files(const Path& folder);

/// Removes this process's temporary files. Safe in a signal handler.
void remove_own_temporary_files() noexcept;

}  // namespace subfield
