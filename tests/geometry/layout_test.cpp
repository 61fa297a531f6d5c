#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/mesh/circles.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/quads/quad_patches.h"
#include "subfield/geometry/quantization/band_widths.h"
#include "subfield/geometry/quantization/cell_complex.h"
#include "subfield/geometry/quantization/cylinders.h"
#include "subfield/geometry/quantization/flat_decimation.h"
#include "subfield/geometry/quantization/grid_fit.h"
#include "subfield/geometry/quantization/layout_search.h"
#include "subfield/geometry/rosy/rosy.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

ConeMesh cones_of(const TriangleMesh& mesh, int cells) {
  const DirectionalField field =
      remove_curl(mesh, smoothest_rosy(mesh, aligned_to({.preset = Alignment::Preset::quads}, {.smoothing = 0.05})));
  const GridFit fit(mesh, field, std::vector<double>(mesh.face_count(), 1.0), cells);
  return FlatDecimation(fit.mesh(), field.matching, fit.map(), fit.features()).cones();
}

/// Only its connectivity means anything.
QuadMesh cells_of(const ConeMesh& mesh, const EdgeVectors& vectors) {
  const FixedPointMap map(mesh, vectors);
  const JoinedQuads cells = CellComplex(map).quads();
  return {Buffer<Vec3>(cells.vertex_count, Vec3::Zero()), Buffer<Quad>(cells.quads)};
}

TriangleMesh open_blob() {
  return shapes::keeping(shapes::blob(3), [](const Vec3& point) { return point.z() > -0.4; });
}

TEST(Bands, GiveBackTheirMapAndHaveThePatchesAndStripsOfItsCells) {
  for (const TriangleMesh& surface : {shapes::blob(3), shapes::torus(40, 16), open_blob()}) {
    const ConeMesh mesh = cones_of(surface, 600);
    const EdgeVectors vectors = choose_integers(mesh, 600).value_or(IntegerChoice()).vectors;
    const Bands bands(mesh, Cones(mesh), vectors);
    EXPECT_EQ(bands.vectors(bands.strips()), vectors);
    const QuadMesh cells = cells_of(mesh, vectors);
    const QuadPatches patches = patches_of(cells);
    EXPECT_EQ(bands.patches(), patches.count);
    const std::vector<double> lengths = bands.lengths(bands.strips());
    EXPECT_NEAR(*std::ranges::max_element(lengths) / (2 * area_of(vectors)), patches.longest_strip_share, 1e-12);
  }
}

TEST(Bands, KeepEveryFaceClosedAtAnyWidths) {
  const ConeMesh mesh = cones_of(shapes::blob(3), 300);
  const Bands bands(mesh, Cones(mesh), choose_integers(mesh, 300).value_or(IntegerChoice()).vectors);
  shapes::Random random(1);
  std::vector<double> widths(bands.count());
  for (double& width : widths) width = 1 + static_cast<double>(random() % 9);
  const EdgeVectors vectors = bands.vectors(widths);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    EXPECT_EQ(vectors[h] + vectors[next(h)] + vectors[prev(h)], 0.0);
    EXPECT_EQ(vectors[mesh.twins[h]], -quarter_turned(vectors[h], mesh.turns[h]));
  }
  const BandWidths fit = fit_widths(bands, StrainMeasure(mesh), vectors, std::vector<double>(widths.size(), 1.0));
  EXPECT_EQ(fit.widths, widths);
  EXPECT_NEAR(fit.strain, 0, 1e-12);
}

TEST(Cylinders, IncludeTheShaftOfALongEllipsoid) {
  const TriangleMesh limb =
      shapes::mapped(shapes::sphere(4), [](const Vec3& p) { return Vec3(p.x(), p.y(), 6 * p.z()); });
  const std::vector<Cylinder> cylinders = cylinders_to_close(cones_of(limb, 2000), 1);
  EXPECT_TRUE(std::ranges::any_of(cylinders, [](const Cylinder& one) { return one.height > one.girth.real(); }));
}

TEST(Layout, HasFewPatchesAtAnyCount) {
  for (const int cells : {2000, 20'000, 200'000}) {
    const ConeMesh mesh = cones_of(shapes::blob(3), cells);
    const EdgeVectors vectors = choose_layout(mesh, cells).value_or(IntegerChoice()).vectors;
    ASSERT_FALSE(vectors.empty());
    EXPECT_NEAR(area_of(vectors) / cells, 1, 0.05);
    EXPECT_LE(Bands(mesh, Cones(mesh), vectors).patches(), 10 * Cones(mesh).interior_count);
  }
}

TEST(Patches, OfABoxAreItsSidesAndDifferInColourFromTheirNeighbours) {
  const QuadResult quads = make_quads(shapes::box(1, 2, 3), {.quads = 88});
  const QuadPatches patches = patches_of(quads);
  EXPECT_EQ(patches.count, 6);
  EXPECT_NEAR(patches.longest_strip_share, 20.0 / 176, 1e-12);
  const std::vector<int> colours = patch_colours(quads, patches, 6);
  for (std::size_t a = 0; a < quads.faces.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const auto is_shared = [&](int v) { return std::ranges::count(quads.faces[b], v) > 0; };
      if (std::ranges::count_if(quads.faces[a], is_shared) < 2) continue;
      EXPECT_EQ(colours[a] == colours[b], patches.of_quad[a] == patches.of_quad[b]);
    }
  }
}

TEST(Circles, AreTheRimsOfACylinderAndNoEdgesOfAPrism) {
  const std::vector<Circle> rims = circles_of(tag_feature_lines(shapes::cylinder(0.7, 3, 24)));
  ASSERT_EQ(rims.size(), 2);
  EXPECT_NEAR(rims[0].radius, 0.7, 1e-12);
  EXPECT_NEAR(rims[0].turn, 2 * pi, 1e-12);
  EXPECT_TRUE(circles_of(tag_feature_lines(shapes::cylinder(1, 3, 6))).empty());
}

TEST(FeatureLines, TakeWideFacetsOfAnOctagonAsSides) {
  const TriangleMesh prism = shapes::cylinder(1, 3, 8);
  EXPECT_EQ(features_of(tag_feature_lines(prism, 1)).creases.size(), 2 * 8);
  EXPECT_EQ(features_of(tag_feature_lines(prism, 0.2)).creases.size(), 3 * 8);
  EXPECT_EQ(features_of(tag_feature_lines(shapes::cylinder(1, 3, 12), 0.2)).creases.size(), 2 * 12);
}

}  // namespace
}  // namespace subfield
