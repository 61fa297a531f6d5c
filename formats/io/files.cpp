#include "subfield/formats/io/files.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <fstream>
#include <random>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/array.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

constexpr std::string_view temporary_prefix = ".subfield-tmp-";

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

OutputFile::OutputFile(Path path) : path_(std::move(path)) {
  std::error_code error;
  if (const auto status = std::filesystem::status(path_, error); exists(status) && !is_regular_file(status)) {
    fail(is_directory(status) ? "it is a folder" : "it is not a regular file");
  }
  std::random_device random;
  // Another process's sweep can take the file in the moment before it is locked.
  while (descriptor_ < 0 || access(temporary_.c_str(), F_OK) != 0) {
    if (descriptor_ >= 0) close(descriptor_);
    temporary_ = path_.parent_path() / fmt::format("{}{:08x}{:08x}", temporary_prefix, random(), random());
    descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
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
  // A network file system reports a failed write when a descriptor is closed.
  if (close(dup(descriptor_)) != 0 || std::rename(temporary_.c_str(), path_.c_str()) != 0) fail(std::strerror(errno));
}

std::vector<Path> OutputFiles::paths() const {
  std::vector<Path> paths;
  for (const OutputFile& file : files_) paths.push_back(file.path());
  paths.insert(paths.end(), shared_.begin(), shared_.end());
  return paths;
}

void OutputFiles::commit() {
  for (; !files_.empty(); files_.pop_back()) files_.back().commit();
}

void write_file(const Path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void remove_abandoned_files(const Path& folder) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    if (!entry.path().filename().string().starts_with(temporary_prefix)) continue;
    const int descriptor = open(entry.path().c_str(), O_RDWR | O_CLOEXEC);
    if (descriptor < 0) continue;
    if (try_lock(descriptor)) unlink(entry.path().c_str());
    close(descriptor);
  }
}

void remove_own_temporary_files() noexcept {
  for (const auto& entry : open_temporaries) {
    if (const char* path = entry.load()) unlink(path);
  }
}

}  // namespace subfield
