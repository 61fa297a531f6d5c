#include "subfield/formats/image/filtering.h"

#include <gtest/gtest.h>

namespace subfield {
namespace {

/// Columns that are black and white in turn.
Image stripes(int size) {
  Image image{size, size, {}};
  image.texels.resize(std::size_t{1} * size * size);
  for (std::size_t i = 0; i < image.texels.size(); ++i) image.texels[i].fill(i % 2 == 0 ? 0 : UINT8_MAX);
  return image;
}

TEST(TexelCodec, GivesEveryByteBack) {
  for (const Encoding encoding : {Encoding::linear, Encoding::srgb}) {
    const TexelCodec& codec = TexelCodec::of(encoding);
    for (int value = 0; value <= UINT8_MAX; ++value) {
      Texel texel;
      texel.fill(static_cast<std::uint8_t>(value));
      EXPECT_EQ(codec.encode(codec.decode(texel)), texel);
    }
  }
}

TEST(FilteredImage, AveragesLightAndNotBytesAtAnyWidth) {
  FilteredImage image(stripes(64), Encoding::srgb);
  image.prepare_for(32);
  for (const float width : {2.0F, 4.0F, 11.0F, 32.0F})
    EXPECT_NEAR(image.mean_around({0.41F, 0.5F}, width, {Wrap::repeat, Wrap::repeat})[0], 0.5, 0.01) << width;
}

TEST(FilteredImage, GoesOnBeyondItsBorderAsItsWrapSays) {
  const FilteredImage image(stripes(2), Encoding::linear);
  const auto red_at = [&](float u, Wrap wrap) { return image.mean_around({u, 0.5F}, 1, {wrap, wrap})[0]; };
  EXPECT_FLOAT_EQ(red_at(1.25F, Wrap::repeat), 0);
  EXPECT_FLOAT_EQ(red_at(1.75F, Wrap::clamp), 1);
  EXPECT_FLOAT_EQ(red_at(1.25F, Wrap::mirror), 1);
  EXPECT_FLOAT_EQ(red_at(1.75F, Wrap::mirror), 0);
  EXPECT_FLOAT_EQ(red_at(0, Wrap::repeat), 0.5F);
}

}  // namespace
}  // namespace subfield
