#include "subfield/pipeline/folder_lock.h"

#include <cstring>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "subfield/formats/io/file_identity.h"

namespace subfield {
namespace {

/// Whether `wait`, a call that a signal can interrupt, succeeds in the end.
template <class Wait>
bool waits_successfully(const Wait& wait) {
  while (wait() != 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

bool is_open_at(int descriptor, const Path& path) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && identity_of(path) == FileIdentity{status.st_dev, status.st_ino};
}

}  // namespace

FolderLock::FolderLock(const Path& folder) {
  if (lock_folder(folder) || lock_file_in(folder)) return;
  const int cause = errno;
  let_go();
  warning_ = fmt::format("{} cannot be locked ({}), so do not let two runs work on it at once", folder.string(),
                         std::strerror(cause));
}

FolderLock::~FolderLock() { let_go(); }

bool FolderLock::lock_folder(const Path& folder) {
  descriptor_ = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  return waits_successfully([&] { return flock(descriptor_, LOCK_EX); });
}

bool FolderLock::lock_file_in(const Path& folder) {
  file_ = folder / ".subfield-lock";
  struct flock whole {};
  whole.l_type = F_WRLCK;
  // Whoever held it before has removed it, and a third may have made it anew.
  do {
    if (descriptor_ >= 0) close(descriptor_);
    descriptor_ = open(file_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor_ < 0 || !waits_successfully([&] { return fcntl(descriptor_, F_OFD_SETLKW, &whole); })) return false;
  } while (!is_open_at(descriptor_, file_));
  return true;
}

void FolderLock::let_go() {
  if (descriptor_ < 0) return;
  if (!file_.empty()) unlink(file_.c_str());
  close(descriptor_);
  descriptor_ = -1;
}

}  // namespace subfield
