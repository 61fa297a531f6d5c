#include "subfield/formats/io/files.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <fstream>
#include <mutex>
#include <random>

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/limits.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/array.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

constexpr std::string_view temporary_prefix = ".subfield-tmp-";

constexpr const char* temporary_folder_ending = ".d";

std::array<std::atomic<const char*>, 64> open_temporaries{};

void replace_entry(const char* from, const char* to) {
  for (auto& entry : open_temporaries) {
    if (const char* expected = from; entry.compare_exchange_strong(expected, to)) return;
  }
}

/// A writer holds this lock for as long as it lives. It is not the kind that HDF5 takes.
bool try_lock(int descriptor) {
  struct flock whole {};
  whole.l_type = F_WRLCK;
  return fcntl(descriptor, F_OFD_SETLK, &whole) == 0;
}

/// Gives an open file the owner and the permissions of the file at `path`, if there is one.
void inherit_permissions(const Path& path, int descriptor) {
  constexpr const char* access_list = "system.posix_acl_access";
  struct stat old {};
  if (stat(path.c_str(), &old) != 0) return;
  const bool keeps_group =
      fchown(descriptor, old.st_uid, old.st_gid) == 0 || fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
  std::string list(XATTR_SIZE_MAX, '\0');
  if (const ssize_t size = getxattr(path.c_str(), access_list, list.data(), list.size()); size > 0) {
    fsetxattr(descriptor, access_list, list.data(), size, 0);
  } else {
    fremovexattr(descriptor, access_list);  // The folder may have given it one.
  }
  mode_t mode = old.st_mode & ACCESSPERMS;
  // What one group was allowed must not pass to another, which gets what everyone has.
  if (!keeps_group) mode = (mode & ~S_IRWXG) | ((mode & S_IRWXO) << 3);
  fchmod(descriptor, mode);
}

/// As `rename`, but it fails with EEXIST if `to` exists. Network file systems can do that only with a hard link.
int rename_if_new(const char* from, const char* to) {
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return 0;
  if (errno != EEXIST && link(from, to) == 0) return 0;
  return errno == EEXIST ? -1 : std::rename(from, to);
}

/// Held while an output is begun or put in its place. A process that has abandoned its outputs keeps it.
std::mutex outputs_mutex;
bool has_committed_output = false;

}  // namespace

std::string extension_of(const Path& path) { return lower_case(path.extension().string()); }

void require_readable(const Path& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  const char* cause = access(path.c_str(), R_OK) != 0 ? std::strerror(errno)
                      : is_directory(status)          ? "it is a folder, not a file"
                      : !is_regular_file(status)      ? "it is not a regular file"
                                                      : nullptr;
  if (cause != nullptr) throw InputError(fmt::format("{}: cannot be read: {}", path.string(), cause));
}

std::string read_file(const Path& path) {
  require_readable(path);
  const std::uintmax_t size = file_size(path);
  require_memory(static_cast<double>(size), path.string());
  std::string bytes;
  bytes.reserve(size);
  detail::prefer_huge_pages(bytes.data(), size);
  bytes.resize(size);
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw InputError(fmt::format("{}: cannot be read: {}", path.string(), std::strerror(errno)));
  }
  return bytes;
}

bool is_read_only(const Path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return false;
  // Root may write any file, but should heed the mark too.
  return (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 || (access(path.c_str(), W_OK) != 0 && errno == EACCES);
}

OutputFile::OutputFile(Path path) : path_(std::move(path)), place_(link_target(path_)) {
  std::error_code error;
  const auto status = std::filesystem::status(path_, error);
  // Among these is a link that the system refuses to follow, as another user has put it in a shared folder.
  if (error == std::errc::permission_denied) fail(error.message());
  if (exists(status) && !is_regular_file(status))
    fail(is_directory(status) ? "it is a folder" : "it is not a regular file");
  if (is_read_only(path_)) fail("it is read-only");
  // The file that it replaces may be private, so nobody else can open this one until it has the same permissions.
  const mode_t mode = exists(status) ? 0600 : 0666;
  std::random_device random;
  const std::scoped_lock lock(outputs_mutex);
  // Another process's sweep can take the file in the moment before it is locked.
  while (descriptor_ < 0 || access(temporary_.c_str(), F_OK) != 0) {
    if (descriptor_ >= 0) close(descriptor_);
    temporary_ = place_.parent_path() / fmt::format("{}{:08x}{:08x}", temporary_prefix, random(), random());
    descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, mode);
    if (descriptor_ < 0) fail(errno == ENOENT ? "its folder does not exist" : std::strerror(errno));
    if (!try_lock(descriptor_) && errno == EAGAIN) unlink(temporary_.c_str());
  }
  replace_entry(nullptr, temporary_.c_str());
}

OutputFile::~OutputFile() {
  unlink(temporary_.c_str());
  replace_entry(temporary_.c_str(), nullptr);
  close(descriptor_);
}

void OutputFile::fail(std::string_view cause) const {
  throw Error(fmt::format("{}: cannot be written: {}", path_.string(), cause));
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(std::strerror(errno));
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void OutputFile::commit() {
  const std::scoped_lock lock(outputs_mutex);
  has_committed_output = true;
  // A network file system reports a failed write when a descriptor is closed.
  if (close(dup(descriptor_)) != 0) fail(std::strerror(errno));
  inherit_permissions(place_, descriptor_);
  if ((may_replace_ ? std::rename : rename_if_new)(temporary_.c_str(), place_.c_str()) == 0) return;
  if (may_replace_ || errno != EEXIST) fail(std::strerror(errno));
  throw NameTaken(fmt::format("{}: cannot be written: another process has just made it", path_.string()));
}

bool abandon_outputs() {
  std::unique_lock lock(outputs_mutex);
  if (has_committed_output) return false;
  remove_own_temporary_files();
  lock.release();
  return true;
}

OutputFile& OutputFiles::add(const Path& path) {
  share(path);
  return files_.emplace_back(path);
}

void OutputFiles::share(const Path& path) {
  if (known_.insert(path).second) paths_.push_back(path);
}

void OutputFiles::commit() {
  check_interruption();
  for (; !files_.empty(); files_.pop_back()) files_.back().commit();
}

void write_file(const Path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void start_flush(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
  close(descriptor);
}

void flush_to_disk(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  // EINVAL is from a file system that has nothing to flush, or cannot flush a folder.
  const bool flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
  const int cause = errno;
  if (descriptor >= 0) close(descriptor);
  if (!flushed) throw Error(fmt::format("{}: cannot be flushed to the disk: {}", path.string(), std::strerror(cause)));
}

TemporaryFolder::TemporaryFolder(const Path& parent)
    : keeper_(parent / temporary_prefix), path_(absolute(keeper_.temporary_path()) += temporary_folder_ending) {
  if (std::error_code error; !create_directory(path_, error)) keeper_.fail(error.message());
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  remove_all(path_, ignored);
}

void remove_abandoned_files(const Path& folder) {
  std::error_code ignored;
  std::vector<Path> folders;
  for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    if (!entry.path().filename().string().starts_with(temporary_prefix)) continue;
    if (entry.path().extension() == temporary_folder_ending) folders.push_back(entry);
    const int descriptor = open(entry.path().c_str(), O_RDWR | O_CLOEXEC);
    if (descriptor < 0) continue;
    if (try_lock(descriptor)) unlink(entry.path().c_str());
    close(descriptor);
  }
  for (const Path& temporary : folders) {
    if (!exists(Path(temporary).replace_extension(), ignored)) remove_all(temporary, ignored);
  }
}

void remove_own_temporary_files() noexcept {
  for (const auto& entry : open_temporaries) {
    if (const char* path = entry.load()) unlink(path);
  }
}

}  // namespace subfield
