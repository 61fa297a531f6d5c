#pragma once

#include "subfield/formats/io/files.h"

namespace subfield {

/// Waits for every other process that holds the folder.
///
/// It locks the folder itself. NFS and some other file systems lock only a file that is open for writing; there it
/// makes such a file for as long as it lives. If that cannot be locked either, it goes on with a `warning`.
class FolderLock {
 public:
  explicit FolderLock(const Path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// Empty if the folder is held.
  const std::string& warning() const { return warning_; }

 private:
  bool lock_folder(const Path& folder);
  bool lock_file_in(const Path& folder);
  void let_go();

  int descriptor_ = -1;
  /// Empty if the folder itself is locked.
  Path file_;
  std::string warning_;
};

}  // namespace subfield
