#include "subfield/formats/io/gzip.h"

#include <algorithm>
#include <memory>

#include <fmt/format.h>
#include <zlib.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/within.h"

namespace subfield {
namespace {

/// Passes the unpacked bytes to `take`, piece by piece. A file may hold several members, as `cat` and bgzip make them.
/// zlib's `gzread` would be shorter, but it takes a damaged member, and some cuts, for the end of the file.
template <class Take>
void inflate_members(std::string_view packed, const Take& take) {
  constexpr int gzip_window = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> cleanup(&stream, inflateEnd);
  std::string piece(1 << 18, '\0');
  for (std::size_t offset = 0;;) {
    const std::size_t offered = std::min(packed.size() - offset, piece.size());
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data() + offset));
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = static_cast<uInt>(piece.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    offset += offered - stream.avail_in;
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError(
          fmt::format("offset {}: the gzip data is {}", offset, status == Z_BUF_ERROR ? "truncated" : "damaged"));
    take(std::string_view(piece).substr(0, piece.size() - stream.avail_out));
    if (status != Z_STREAM_END) continue;
    if (packed.find_first_not_of(std::string_view("\0\r\n", 3), offset) == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

std::string gunzip(std::string_view packed, std::uint64_t limit) {
  if (!packed.starts_with("\x1F\x8B"))
    throw InputError("offset 0: it is not a gzip file; if it is unpacked, drop .gz from its name");
  // What grows more than a mesh does is only counted at first, so that a file that is refused takes no memory.
  const std::uint64_t usual_size = 16 * packed.size();
  std::string bytes;
  std::uint64_t size = 0;
  inflate_members(packed, [&](std::string_view piece) {
    size += piece.size();
    if (size > limit) {
      throw InputError(fmt::format("it unpacks to more than the limit of {}; unpack it yourself",
                                   format_bytes(static_cast<double>(limit))));
    }
    if (size <= usual_size) bytes += piece;
  });
  if (bytes.size() == size) return bytes;
  require_memory(static_cast<double>(size), "unpacking it");
  bytes.clear();
  bytes.reserve(size);
  inflate_members(packed, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

}  // namespace

bool is_gzipped(const Path& path) { return extension_of(path) == ".gz"; }
Path unpacked_name(const Path& path) { return is_gzipped(path) ? path.stem() : path.filename(); }
std::string format_of(const Path& path) { return extension_of(unpacked_name(path)); }
std::string stem_of(const Path& path) { return unpacked_name(path).stem().string(); }

std::string read_input(const Path& path, std::uint64_t limit) {
  std::string bytes = read_file(path);
  if (!is_gzipped(path)) return bytes;
  return within(path.string(), [&] { return gunzip(bytes, limit); });
}

}  // namespace subfield
