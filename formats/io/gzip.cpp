#include "subfield/formats/io/gzip.h"

#include <algorithm>
#include <memory>

#include <fmt/format.h>
#include <zlib.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

constexpr std::string_view gzip_signature = "\x1F\x8B";

/// Passes the unpacked bytes to `take`, piece by piece. A file may hold several members, as `cat` and bgzip make them.
template <class Take>
void inflate_members(const std::string& name, std::string_view packed, const Take& take) {
  constexpr int gzip_window = 16 + MAX_WBITS;
  constexpr std::size_t piece_size = 1 << 18;
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> cleanup(&stream, inflateEnd);
  std::string piece(piece_size, '\0');
  for (std::size_t offset = 0;;) {
    const std::size_t offered = std::min(packed.size() - offset, piece_size);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data() + offset));
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece_size;
    const int status = inflate(&stream, Z_NO_FLUSH);
    offset += offered - stream.avail_in;
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(fmt::format("{}: offset {}: the gzip data {}", name, offset,
                                   stream.msg == nullptr ? "is truncated" : fmt::format("is damaged: {}", stream.msg)));
    }
    take(std::string_view(piece).substr(0, piece_size - stream.avail_out));
    if (status != Z_STREAM_END) continue;
    if (packed.find_first_not_of(std::string_view("\0\r\n", 3), offset) == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

}  // namespace

bool is_gzipped(const Path& path) { return extension_of(path) == ".gz"; }
Path unpacked_name(const Path& path) { return is_gzipped(path) ? path.stem() : path.filename(); }
std::string format_of(const Path& path) { return extension_of(unpacked_name(path)); }
std::string stem_of(const Path& path) { return unpacked_name(path).stem().string(); }

std::string gunzip(const std::string& name, std::string_view packed, std::uint64_t limit) {
  if (!packed.starts_with(gzip_signature))
    throw InputError(
        fmt::format("{}: offset 0: it is not a gzip file; if it is unpacked, drop .gz from its name", name));
  // What grows more than a mesh does is only counted at first, so that a file that is refused takes no memory.
  constexpr std::uint64_t usual_ratio = 16;
  const std::uint64_t usual_size = usual_ratio * packed.size();
  std::string bytes;
  std::uint64_t size = 0;
  inflate_members(name, packed, [&](std::string_view piece) {
    size += piece.size();
    if (size > limit) {
      throw InputError(fmt::format("{}: it unpacks to more than the limit of {}; unpack it yourself", name,
                                   format_bytes(static_cast<double>(limit))));
    }
    if (size <= usual_size) bytes += piece;
  });
  if (bytes.size() == size) return bytes;
  require_memory(static_cast<double>(size), name);
  bytes.clear();
  bytes.reserve(size);
  inflate_members(name, packed, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

std::string read_input(const Path& path) {
  return is_gzipped(path) ? gunzip(path.string(), read_file(path)) : read_file(path);
}

std::string read_start(const Path& path, unsigned size) {
  require_readable(path);
  // zlib reads a file that is not packed as it is.
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzopen(path.c_str(), "rb"), gzclose);
  std::string bytes(size, '\0');
  bytes.resize(std::max(0, gzread(file.get(), bytes.data(), size)));
  return bytes;
}

}  // namespace subfield
