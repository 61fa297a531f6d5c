#include "subfield/formats/image/png.h"

#include <cstdint>
#include <vector>

#include <zlib.h>

#include "subfield/formats/io/png_chunk.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Each row with PNG's filter "Sub", which needs no other row: a byte less that of the pixel before.
std::vector<unsigned char> filtered_rows(std::span<const unsigned char> pixels, std::size_t row_bytes,
                                         int pixel_bytes) {
  constexpr unsigned char sub_filter = 1;
  std::vector<unsigned char> rows(pixels.size() + pixels.size() / row_bytes);
  unsigned char* out = rows.data();
  for (const unsigned char* row = pixels.data(); row < pixels.data() + pixels.size(); row += row_bytes) {
    *out++ = sub_filter;
    std::copy_n(row, pixel_bytes, out);
    for (std::size_t i = pixel_bytes; i < row_bytes; ++i) out[i] = row[i] - row[i - pixel_bytes];
    out += row_bytes;
  }
  return rows;
}

/// Deflate blocks that end on a whole byte, so that those of the next band can follow.
std::string deflated_band(std::vector<unsigned char>& rows, bool is_last) {
  constexpr int level = 2;
  constexpr int raw_window = -15;
  constexpr int memory_level = 8;
  constexpr int flush_bytes = 16;
  z_stream stream{};
  std::string packed(compressBound(rows.size()) + flush_bytes, '\0');
  if (deflateInit2(&stream, level, Z_DEFLATED, raw_window, memory_level, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  stream.next_in = rows.data();
  stream.avail_in = rows.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, is_last ? Z_FINISH : Z_SYNC_FLUSH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

struct PackedBand {
  std::string chunk;
  /// The Adler checksum of its filtered rows, and their size.
  uLong checksum = 0;
  std::size_t size = 0;
};

}  // namespace

std::string png_of_bands(int width, int height, int band_height, const BandPainter& paint, int channels) {
  const std::size_t row_bytes = static_cast<std::size_t>(channels) * width;
  std::vector<PackedBand> bands((height + band_height - 1) / band_height);
  parallel_blocks(height, band_height, [&](int top, int bottom) {
    std::vector<unsigned char> pixels(row_bytes * (bottom - top), 255);
    paint(top, pixels);
    std::vector<unsigned char> rows = filtered_rows(pixels, row_bytes, channels);
    bands[top / band_height] = {png_chunk("IDAT", deflated_band(rows, bottom == height)),
                                adler32_z(1, rows.data(), rows.size()), rows.size()};
  });

  const char colour_type = channels == 1 ? '\0' : channels == 3 ? '\2' : '\6';
  const std::string pixel_format{8, colour_type, 0, 0, 0};
  const std::string zlib_header = "\x78\x01";
  std::string file = "\x89PNG\r\n\x1A\n" + png_chunk("IHDR", big_endian(width) + big_endian(height) + pixel_format) +
                     png_chunk("IDAT", zlib_header);
  uLong checksum = 1;
  for (const PackedBand& band : bands) {
    file += band.chunk;
    checksum = adler32_combine(checksum, band.checksum, static_cast<z_off_t>(band.size));
  }
  file += png_chunk("IDAT", big_endian(checksum)) + png_chunk("IEND", "");
  return file;
}

}  // namespace subfield
