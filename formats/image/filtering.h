#pragma once

#include <array>
#include <span>
#include <vector>

#include <Eigen/Core>

#include "subfield/formats/image/image.h"

/// Reading a texture between its texels, in linear light.
namespace subfield {

/// Red, green, blue and alpha, from 0 to 1.
using Shade = Eigen::Array4f;

/// What the bytes of a texel's colour stand for. Its alpha is always linear.
enum class Encoding { linear, srgb };

class TexelCodec {
 public:
  static const TexelCodec& of(Encoding encoding);

  Shade decode(const Texel& texel) const {
    return {values_[texel[0]], values_[texel[1]], values_[texel[2]], static_cast<float>(texel[3]) * (1.0F / UINT8_MAX)};
  }
  Texel encode(const Shade& shade) const {
    const Eigen::Array4i at = (shade.max(0).min(1) * Shade(steps, steps, steps, UINT8_MAX) + 0.5F).cast<int>();
    return {bytes_[at[0] & steps], bytes_[at[1] & steps], bytes_[at[2] & steps], static_cast<std::uint8_t>(at[3])};
  }

 private:
  /// Enough to tell the darkest bytes of sRGB apart.
  static constexpr int steps = 8191;

  explicit TexelCodec(Encoding encoding);

  std::array<float, UINT8_MAX + 1> values_{};
  std::array<std::uint8_t, steps + 1> bytes_{};
};

/// How a texture goes on beyond its border.
enum class Wrap { repeat, clamp, mirror };

/// An image with as many of its halvings as have been asked for.
class FilteredImage {
 public:
  FilteredImage(Image image, Encoding encoding);

  const Image& image() const { return levels_.front(); }
  /// Before it is asked for squares of this width.
  void prepare_for(float width);
  /// The mean over a square around a place in UVs. A width of one texel gives bilinear filtering.
  Shade mean_around(const Eigen::Vector2f& uv, float width, const std::array<Wrap, 2>& wraps) const;

 private:
  /// In texels. A wider one is read from a halving.
  static constexpr int widest = 4;

  const TexelCodec& codec_;
  std::vector<Image> levels_;
};

}  // namespace subfield
