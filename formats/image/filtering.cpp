#include "subfield/formats/image/filtering.h"

#include <algorithm>
#include <cmath>

#include "subfield/formats/image/srgb.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/types.h"

namespace subfield {
namespace {

int wrapped(int index, int count, Wrap wrap) {
  if (index >= 0 && index < count) return index;
  if (wrap == Wrap::clamp) return std::clamp(index, 0, count - 1);
  if (wrap == Wrap::repeat) return modulo(index, count);
  return std::min(modulo(index, 2 * count), 2 * count - 1 - modulo(index, 2 * count));
}

/// The texels of one axis that an interval covers, with the share of it that each has.
template <int Most>
struct Taps {
  Taps(float centre, float width, int texels, Wrap wrap) {
    constexpr float farthest = 1e6;
    const float low = std::clamp(centre, -farthest, farthest) - width / 2;
    int index = static_cast<int>(low);
    index -= int{static_cast<float>(index) > low};
    float share = static_cast<float>(index + 1) - low;
    for (float left = width; left > 0 && count < Most; left -= std::exchange(share, 1.0F)) {
      indices[count] = wrapped(index++, texels, wrap);
      weights[count++] = std::min(share, left);
    }
  }

  int count = 0;
  std::array<int, Most> indices;
  std::array<float, Most> weights;
};

}  // namespace

TexelCodec::TexelCodec(Encoding encoding) {
  const bool is_srgb = encoding == Encoding::srgb;
  for (int i = 0; i <= UINT8_MAX; ++i)
    values_[i] = static_cast<float>(is_srgb ? srgb_to_linear(1.0 * i / UINT8_MAX) : 1.0 * i / UINT8_MAX);
  for (int i = 0; i <= steps; ++i)
    bytes_[i] = byte_of_share(is_srgb ? linear_to_srgb(1.0 * i / steps) : 1.0 * i / steps);
}

const TexelCodec& TexelCodec::of(Encoding encoding) {
  static const TexelCodec linear(Encoding::linear);
  static const TexelCodec srgb(Encoding::srgb);
  return encoding == Encoding::srgb ? srgb : linear;
}

FilteredImage::FilteredImage(Image image, Encoding encoding) : codec_(TexelCodec::of(encoding)) {
  levels_.push_back(std::move(image));
}

void FilteredImage::prepare_for(float width) {
  while (width > std::ldexp(widest, static_cast<int>(levels_.size()) - 1) && levels_.back().texels.size() > 1) {
    const Image& fine = levels_.back();
    Image half{(fine.width + 1) / 2, (fine.height + 1) / 2, {}};
    half.texels.resize(static_cast<std::size_t>(half.width) * half.height);
    parallel_blocks(half.height, 64, [&](int begin, int end) {
      for (int y = begin; y < end; ++y) {
        const Texel* upper = &fine.texels[static_cast<std::size_t>(2 * y) * fine.width];
        const Texel* lower = 2 * y + 1 < fine.height ? upper + fine.width : upper;
        for (int x = 0; x < half.width; ++x) {
          const int right = std::min(2 * x + 1, fine.width - 1);
          const Shade sum = codec_.decode(upper[2 * x]) + codec_.decode(upper[right]) + codec_.decode(lower[2 * x]) +
                            codec_.decode(lower[right]);
          half.texels[static_cast<std::size_t>(y) * half.width + x] = codec_.encode(sum / 4);
        }
      }
    });
    levels_.push_back(std::move(half));
  }
}

[[gnu::flatten]] Shade FilteredImage::mean_around(const Eigen::Vector2f& uv, float width,
                                                  const std::array<Wrap, 2>& wraps) const {
  const Image* level = levels_.data();
  for (; width > widest && level != &levels_.back(); ++level) width /= 2;
  width = std::min<float>(width, widest);
  const Taps<widest + 1> columns(uv.x() * static_cast<float>(level->width), width, level->width, wraps[0]);
  const Taps<widest + 1> rows((1 - uv.y()) * static_cast<float>(level->height), width, level->height, wraps[1]);
  Shade sum = Shade::Zero();
  for (int r = 0; r < rows.count; ++r) {
    const Texel* texels = &level->texels[static_cast<std::size_t>(rows.indices[r]) * level->width];
    Shade of_row = Shade::Zero();
    for (int c = 0; c < columns.count; ++c) of_row += columns.weights[c] * codec_.decode(texels[columns.indices[c]]);
    sum += rows.weights[r] * of_row;
  }
  return sum * (1 / (width * width));
}

}  // namespace subfield
