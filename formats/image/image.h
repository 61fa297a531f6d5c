#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "subfield/geometry/array.h"

/// Textures as pixels, for what one format asks of them and another does not.
namespace subfield {

/// Red, green, blue and alpha.
using Texel = std::array<std::uint8_t, 4>;

struct Image {
  /// The texel at the place that `x, y` has in an image of another size.
  const Texel& at(int x, int y, int other_width, int other_height) const {
    return texels[std::int64_t{y} * height / other_height * width + std::int64_t{x} * width / other_width];
  }

  /// Whether no texel's channels differ by more than lossy packing explains.
  bool is_grey() const;
  bool is_opaque() const;

  int width = 0;
  int height = 0;
  /// Row by row, from the top.
  Buffer<Texel> texels;
};

/// With the texels `texel(x, y)`.
template <class TexelAt>
Image make_image(int width, int height, const TexelAt& texel) {
  Image image{width, height, {}};
  image.texels.reserve(static_cast<std::size_t>(width) * height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) image.texels.push_back(texel(x, y));
  }
  return image;
}

/// The nearest byte to a share from 0 to 1.
std::uint8_t byte_of_share(double share);

/// By the first bytes: "image/png", or that of JPEG, WebP, KTX2, AVIF or DDS. Empty for anything else.
std::string media_type_of(std::string_view bytes);

/// Reads PNG, JPEG, WebP, BMP, TGA, GIF, PSD, HDR and PNM, of up to 16,384 texels a side. Nothing for other bytes.
std::optional<Image> decode_image(std::string_view bytes);

/// The same, but it throws InputError with the name and the cause.
Image require_image(const std::string& name, std::string_view bytes);

/// With only the channels that the image needs.
std::string encode_png(const Image& image);
/// For viewing only: it loses the alpha, and a little of the rest.
std::string encode_jpeg(const Image& image);

}  // namespace subfield
