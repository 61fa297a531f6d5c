#include <numeric>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <stb_image.h>

#include "subfield/formats/image/png.h"
#include "subfield/report/picture/colour_scale.h"
#include "subfield/report/picture/markers.h"
#include "support/shapes.h"

namespace subfield {
namespace {

using testing::ElementsAre;

TEST(Png, BandsMakeOneStreamThatAnotherDecoderReads) {
  constexpr int width = 41;
  constexpr int height = 23;
  const auto byte_at = [](int i) { return static_cast<unsigned char>(i * i % 251); };
  const std::string file = png_of_bands(width, height, 5, [&](int top, std::span<unsigned char> pixels) {
    for (int i = 0; i < std::ssize(pixels); ++i) pixels[i] = byte_at(3 * width * top + i);
  });
  std::array<int, 3> size{};
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(file.data()), static_cast<int>(file.size()), &size[0],
                            &size[1], &size[2], 0),
      stbi_image_free);
  ASSERT_THAT(size, ElementsAre(width, height, 3));
  for (int i = 0; i < 3 * width * height; ++i) ASSERT_EQ(pixels.get()[i], byte_at(i)) << i;
}

std::vector<std::string> tick_labels(const ColourScale& scale) {
  std::vector<std::string> labels;
  for (const ColourScale::Tick& tick : scale.ticks()) labels.push_back(tick.label);
  return labels;
}

TEST(ColourScale, TicksAreRoundAndDiffer) {
  EXPECT_THAT(tick_labels({-0.31, 0.45}), ElementsAre("-0.2", "0", "0.2", "0.4"));
  EXPECT_THAT(tick_labels({1, 1.000035}), ElementsAre("1", "1.00001", "1.00002", "1.00003"));
}

TEST(ColourScale, ARampWithoutASpikeIsNotClipped) {
  const TriangleMesh plate = shapes::plate(20);
  std::vector<double> values(plate.face_count());
  std::iota(values.begin(), values.end(), 0);
  const ColourScale scale(plate, {"ramp", true, 1, values});
  EXPECT_EQ(scale.high, values.back());
  EXPECT_FALSE(scale.is_clipped());
}

TEST(ColourScale, ClipsByAreaAndNotByCount) {
  // One large face, and a fan of slivers with a thousandth of its area.
  constexpr int slivers = 50;
  std::vector<Vec3> points{{0, 0, 0}, {1, -1, 0}};
  std::vector<Face> faces;
  for (int i = 0; i <= slivers; ++i) {
    points.emplace_back(1, 1e-3 * i / slivers, 0);
    faces.push_back({0, i + 1, i + 2});
  }
  std::vector<double> values(faces.size(), 900);
  values[0] = 2;
  values[1] = -5;
  const ColourScale scale(TriangleMesh(points, faces), {"distortion", true, 1, values, true});
  EXPECT_EQ(scale.low, 1);
  EXPECT_EQ(scale.high, 2);
  EXPECT_EQ(scale.largest, 900);
  EXPECT_TRUE(scale.is_clipped());
}

TEST(Markers, EachColourHasOneEntryThatIsTrueOfAllItsBalls) {
  DirectionalField field;
  field.n = 4;
  field.singularities = {{0, 1}, {1, 3}, {2, 4}, {3, -4}, {4, 1}, {5, -2}};
  std::vector<std::pair<std::string, std::size_t>> entries;
  for (const MarkerGroup& group : singularity_markers(field)) entries.emplace_back(group.label, group.vertices.size());
  using testing::Pair;
  EXPECT_THAT(entries, ElementsAre(Pair("> +2/4", 2), Pair("+1/4", 2), Pair("-2/4", 1), Pair("-1", 1)));
}

}  // namespace
}  // namespace subfield
