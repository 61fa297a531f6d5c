#include "subfield/geometry/jobs/atlas.h"

#include "subfield/geometry/atlas/patches.h"
#include "subfield/geometry/atlas/quad_atlas.h"
#include "subfield/geometry/atlas/rectangle_packing.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/mesh/borders.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Of a texture of 100 texels, with a padding of 2. `place` gets a corner's position, and its face.
AtlasQuality quality_with(const TriangleMesh& mesh, const std::function<Complex(const Vec3&, int)>& place) {
  Buffer<Complex> uv(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) uv[h] = place(mesh.corner(h), face_of(h));
  return measured_atlas(mesh, std::move(uv), 100, 2).quality;
}

/// Two plates. The first lies from 0.1 to 0.5, and the second is so large and starts there.
AtlasQuality quality_of_two_squares(double side, Complex start) {
  const TriangleMesh plate = shapes::plate(2);
  return quality_with(shapes::overlaid(plate, plate), [&](const Vec3& point, int f) {
    const Complex flat(point.x(), point.y());
    return f < plate.face_count() ? Complex(0.1, 0.1) + 0.4 * flat : start + side * flat;
  });
}

TEST(AtlasCertificate, HoldsForChartsThatKeepTheirPadding) {
  const AtlasQuality quality = quality_of_two_squares(0.4, {0.525, 0.1});
  EXPECT_TRUE(quality.valid());
  EXPECT_EQ(quality.charts, 2);
  EXPECT_NEAR(quality.coverage, 0.32, 1e-12);
  EXPECT_NEAR(quality.stretch_efficiency, 1, 1e-12);
}

TEST(AtlasCertificate, FindsChartsThatAreTooNearOrLeaveTheSquare) {
  EXPECT_GT(quality_of_two_squares(0.4, {0.515, 0.1}).crowded_faces, 0);
  EXPECT_GT(quality_of_two_squares(0.4, {0.7, 0.1}).crowded_faces, 0);
}

TEST(AtlasCertificate, FindsAChartThatCrossesAnotherOrLiesInsideIt) {
  EXPECT_GT(quality_of_two_squares(0.4, {0.33, 0.27}).overlapping_faces, 0);
  EXPECT_GT(quality_of_two_squares(0.03, {0.22, 0.13}).overlapping_faces, 0);
  EXPECT_GT(quality_of_two_squares(0.4, {0.1, 0.1}).overlapping_faces, 0);
}

TEST(AtlasCertificate, FindsAChartThatWindsOverItselfOrIsMirrored) {
  const TriangleMesh plate = shapes::plate(16);
  const AtlasQuality spiral = quality_with(plate, [](const Vec3& point, int) {
    return Complex(0.5, 0.5) + std::polar(0.2 + 0.2 * point.x(), 7 * point.y());
  });
  EXPECT_EQ(spiral.flipped_faces, 0);
  EXPECT_GT(spiral.overlapping_faces, 0);
  const auto mirrored = [](const Vec3& point, int) { return Complex(0.1 + point.y() / 2, 0.1 + point.x() / 2); };
  EXPECT_EQ(quality_with(plate, mirrored).flipped_faces, plate.face_count());
}

Eigen::AlignedBox2i box_of(const PlacedRectangle& part, const Ticks& ticks) {
  Eigen::Vector2i sides(ticks[0][part.last[0]] - ticks[0][part.first[0]],
                        ticks[1][part.last[1]] - ticks[1][part.first[1]]);
  if (part.is_turned) sides.reverseInPlace();
  const Eigen::Vector2i corner(part.place[0], part.place[1]);
  return {corner, corner + sides};
}

TEST(RectanglePacking, PlacesAllOfEachRectangleApartFromTheOthers) {
  constexpr int size = 200;
  constexpr int padding = 3;
  shapes::Random random(5);
  std::vector<Ticks> rectangles(40);
  int area = 0;
  for (Ticks& ticks : rectangles) {
    for (std::vector<int>& axis : ticks) {
      axis.assign(2 + random() % 8, 0);
      for (std::size_t i = 1; i < axis.size(); ++i) axis[i] = axis[i - 1] + 2 + static_cast<int>(random() % 6);
    }
    area += ticks[0].back() * ticks[1].back();
  }
  EXPECT_FALSE(pack_rectangles(rectangles, static_cast<int>(std::sqrt(area)), padding, 1000));

  const auto parts = pack_rectangles(rectangles, size, padding, 1000).value_or(std::vector<PlacedRectangle>());
  std::vector<Eigen::AlignedBox2i> boxes;
  boxes.reserve(parts.size());
  for (const PlacedRectangle& part : parts) {
    const Eigen::AlignedBox2i box = box_of(part, rectangles[part.rectangle]);
    EXPECT_TRUE(box.min().minCoeff() >= 0 && box.max().maxCoeff() <= size);
    for (const Eigen::AlignedBox2i& other : boxes)
      EXPECT_GE((box.min() - other.max()).cwiseMax(other.min() - box.max()).maxCoeff(), padding);
    area -= box.volume();
    boxes.push_back(box);
  }
  EXPECT_EQ(area, 0);
}

TEST(QuadAtlas, LinesAllSeamsUpAndFillsTheTexture) {
  for (const TriangleMesh& mesh : {shapes::blob(3), shapes::torus(40, 20), shapes::perforated_plate(2)}) {
    const QuadResult quads = make_quads(mesh, {.quads = 1000, .atlas = false});
    EXPECT_FALSE(quads.atlas);
    const AtlasQuality quality = quad_atlas(quads).quality;
    EXPECT_TRUE(quality.valid());
    EXPECT_EQ(quality.seams_lined_up, 1);
    EXPECT_GT(quality.coverage, 0.85);
    EXPECT_THAT([&] { quad_atlas(quads, {.size = 4}); }, ThrowsMessage<InputError>(HasSubstr("would do")));
  }
}

TEST(MakeAtlas, IsValidAndExactInSinglePrecisionOnScrambledMeshesWithAnyCreases) {
  shapes::Random random(11);
  for (const TriangleMesh& shape : {shapes::triangle(), shapes::fan(9), shapes::blob(2), shapes::torus(14, 7),
                                    shapes::thickened(shapes::perforated_plate(2), 0.1), shapes::globe(30, 6)}) {
    for (const double creases : {0.0, 0.1, 0.6}) {
      const TriangleMesh mesh = shapes::with_random_features(shapes::scrambled(shape, 0.3, random), creases, random);
      const SurfaceAtlas atlas = make_atlas(mesh, {.texture = {.size = 512}});
      EXPECT_TRUE(atlas.certificate().holds());
      EXPECT_TRUE(same_elements(atlas.mesh.faces(), mesh.faces()));
      for (const Complex point : atlas.uv) EXPECT_EQ(point, Complex(std::complex<float>(point)));
    }
  }
}

TEST(MakeAtlas, UnrollsACylinderWithoutStretch) {
  const AtlasQuality quality = make_atlas(shapes::cylinder(1, 3, 48)).quality;
  EXPECT_GT(quality.stretch_efficiency, 0.9999);
  EXPECT_GT(quality.coverage, 0.7);
}

TEST(SortedPatches, AShallowDomeOfVeryFineFacesIsNotDevelopable) {
  const TriangleMesh plate = shapes::plate(120);
  const auto dome = [](const Vec3& point) -> Vec3 { return point - 0.3 * point.squaredNorm() * Vec3::UnitZ(); };
  EXPECT_FALSE(SortedPatches(plate, {}).curved);
  EXPECT_FALSE(SortedPatches(shapes::mapped(plate, dome), {}).developable);
}

TEST(MakeAtlas, EndsChartsWhereALabelChanges) {
  const TriangleMesh mesh = shapes::globe(24, 12);
  std::vector<int> halves(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f)
    halves[f] = int{(mesh.corner(3 * f) + mesh.corner(3 * f + 1) + mesh.corner(3 * f + 2)).z() > 0};
  const SurfaceAtlas atlas = make_atlas(mesh, {.labels = {halves}});
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int across = face_of(mesh.twin(h));
    EXPECT_TRUE(halves[face_of(h)] == halves[across] || atlas.chart[face_of(h)] != atlas.chart[across]);
  }
  EXPECT_THROW(make_atlas(mesh, {.labels = {{1, 2}}}), InputError);
}

TEST(LabelBorders, APatchworkHasNone) {
  const TriangleMesh mesh = shapes::sphere(4);
  std::vector<std::vector<int>> labels(1, std::vector<int>(mesh.face_count()));
  labels[0][0] = 1;
  EXPECT_EQ(label_borders(mesh, labels).size(), 3U);
  for (int f = 0; f < mesh.face_count(); ++f) labels[0][f] = f % 3;
  EXPECT_TRUE(label_borders(mesh, labels).empty());
}

TEST(MakeAtlas, RefusesOptionsOutOfRange) {
  for (const TextureOptions& texture :
       {TextureOptions{.size = 0}, {.size = largest_texture_size + 1}, {.padding = -1}, {.padding = 1025}})
    EXPECT_THROW(make_atlas(shapes::triangle(), {.texture = texture}), InputError);
}

}  // namespace
}  // namespace subfield
