#include "subfield/formats/io/gzip.h"

#include <algorithm>
#include <memory>

#include <fmt/format.h>
#include <zlib.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

std::string gunzip(const Path& path, std::uint64_t limit) {
  require_readable(path);
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) throw std::bad_alloc();
  if (gzdirect(file.get()) != 0)
    throw InputError(
        fmt::format("{}: offset 0: it is not a gzip file; if it is unpacked, drop .gz from its name", path.string()));
  // What grows more than a mesh does is only counted at first, so that a file that is refused takes no memory.
  const std::uint64_t usual_size = 16 * file_size(path);
  std::string bytes;
  std::string piece(1 << 18, '\0');
  std::uint64_t size = 0;
  for (std::size_t count = 0; size <= limit && (count = gzfread(piece.data(), 1, piece.size(), file.get())) > 0;) {
    if ((size += count) <= usual_size) bytes.append(piece, 0, count);
  }
  if (int status = Z_OK; gzerror(file.get(), &status) != nullptr && status != Z_OK) {
    throw InputError(fmt::format("{}: offset {}: the gzip data is {}", path.string(), gzoffset(file.get()),
                                 status == Z_BUF_ERROR ? "truncated" : "damaged"));
  }
  if (size > limit) {
    throw InputError(fmt::format("{}: it unpacks to more than the limit of {}; unpack it yourself", path.string(),
                                 format_bytes(static_cast<double>(limit))));
  }
  if (bytes.size() == size) return bytes;
  require_memory(static_cast<double>(size), path.string());
  bytes.resize(size);
  gzrewind(file.get());
  bytes.resize(gzfread(bytes.data(), 1, size, file.get()));
  return bytes;
}

}  // namespace

bool is_gzipped(const Path& path) { return extension_of(path) == ".gz"; }
Path unpacked_name(const Path& path) { return is_gzipped(path) ? path.stem() : path.filename(); }
std::string format_of(const Path& path) { return extension_of(unpacked_name(path)); }
std::string stem_of(const Path& path) { return unpacked_name(path).stem().string(); }

std::string read_input(const Path& path, std::uint64_t limit) {
  return is_gzipped(path) ? gunzip(path, limit) : read_file(path);
}

}  // namespace subfield
