#include "subfield/formats/image/image.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>

#include <fmt/format.h>
#include <stb_image.h>
#include <stb_image_write.h>
#include <webp/decode.h>

#include "subfield/formats/image/png.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

constexpr int longest_side = 16384;

/// Nothing for a size beyond the limit.
std::optional<Image> blank_image(int width, int height) {
  constexpr double copies = 3;  // The decoder's, ours, and one that is made of it.
  if (std::min(width, height) < 1 || std::max(width, height) > longest_side) return std::nullopt;
  require_memory(copies * sizeof(Texel) * width * height, fmt::format("a texture of {} by {}", width, height));
  return Image{width, height, Buffer<Texel>(static_cast<std::size_t>(width) * height)};
}

std::optional<Image> decode_webp(const std::uint8_t* data, std::size_t size) {
  int width = 0;
  int height = 0;
  std::optional<Image> image =
      WebPGetInfo(data, size, &width, &height) != 0 ? blank_image(width, height) : std::nullopt;
  if (!image) return std::nullopt;
  const int row_bytes = width * static_cast<int>(sizeof(Texel));
  const std::size_t room = image->texels.size() * sizeof(Texel);
  if (WebPDecodeRGBAInto(data, size, image->texels.data()->data(), room, row_bytes) == nullptr) return std::nullopt;
  return image;
}

std::optional<Image> decode_with_stb(const std::uint8_t* data, int size) {
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(data, size, &width, &height, &channels) == 0) return std::nullopt;
  // A bitmap that is stored from the top down gives its height as negative.
  std::optional<Image> image = blank_image(width, height == INT32_MIN ? 0 : std::abs(height));
  if (!image) return std::nullopt;
  const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> texels(
      stbi_load_from_memory(data, size, &width, &height, &channels, sizeof(Texel)), stbi_image_free);
  if (!texels || width != image->width || height != image->height) return std::nullopt;
  std::memcpy(image->texels.data(), texels.get(), image->texels.size() * sizeof(Texel));
  return image;
}

}  // namespace

bool Image::is_grey() const {
  constexpr int noise = 8;
  return std::ranges::all_of(texels, [](const Texel& t) {
    return std::max({t[0], t[1], t[2]}) - std::min({t[0], t[1], t[2]}) <= noise;
  });
}

bool Image::is_opaque() const {
  return std::ranges::all_of(texels, [](const Texel& texel) { return texel[3] == UINT8_MAX; });
}

std::uint8_t byte_of_share(double share) {
  return static_cast<std::uint8_t>(std::lround(UINT8_MAX * (share > 0 ? std::min(share, 1.0) : 0)));
}

std::string media_type_of(std::string_view bytes) {
  struct Signature {
    std::size_t offset;
    std::string_view mark;
    const char* media_type;
  };
  constexpr std::array<Signature, 6> signatures{{{0, "\x89PNG\r\n\x1A\n", "image/png"},
                                                 {0, "\xFF\xD8\xFF", "image/jpeg"},
                                                 {8, "WEBPVP8", "image/webp"},
                                                 {0, "\xABKTX 20\xBB", "image/ktx2"},
                                                 {4, "ftypavif", "image/avif"},
                                                 {0, "DDS |", "image/vnd-ms.dds"}}};
  for (const auto& [offset, mark, media_type] : signatures) {
    if (bytes.substr(std::min(offset, bytes.size())).starts_with(mark)) return media_type;
  }
  return "";
}

std::optional<Image> decode_image(std::string_view bytes) {
  if (bytes.empty() || bytes.size() > INT32_MAX) return std::nullopt;
  const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data());
  return media_type_of(bytes) == "image/webp" ? decode_webp(data, bytes.size())
                                              : decode_with_stb(data, static_cast<int>(bytes.size()));
}

Image require_image(const std::string& name, std::string_view bytes) {
  if (std::optional<Image> image = decode_image(bytes)) return std::move(*image);
  throw InputError(fmt::format(
      "the texture \"{}\" cannot be baked: it is damaged, of an unknown format, or more than {} texels wide or high",
      printable(name), longest_side));
}

std::string encode_jpeg(const Image& image) {
  constexpr int quality = 91;  // The least at which stb keeps the colours' full resolution.
  std::string file;
  const auto append = [](void* text, void* bytes, int count) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), count);
  };
  stbi_write_jpg_to_func(append, &file, image.width, image.height, sizeof(Texel), image.texels.data(), quality);
  return file;
}

std::string encode_png(const Image& image) {
  constexpr int band_height = 128;
  const bool has_colour =
      std::ranges::any_of(image.texels, [](const Texel& t) { return t[0] != t[1] || t[1] != t[2]; });
  const int channels = !image.is_opaque() ? 4 : has_colour ? 3 : 1;
  const auto paint = [&](int top, std::span<unsigned char> pixels) {
    const Texel* texel = &image.texels[static_cast<std::size_t>(top) * image.width];
    for (auto pixel = pixels.begin(); pixel != pixels.end(); ++texel)
      pixel = std::copy_n(texel->begin(), channels, pixel);
  };
  return png_of_bands(image.width, image.height, band_height, paint, channels);
}

}  // namespace subfield
