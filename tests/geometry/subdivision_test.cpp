#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/integrability/polycurl.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/fields.h"
#include "support/shapes.h"

namespace subfield {
namespace {

MapDefects defects_of(const SubdividedField& fine) {
  return find_defects(fine.mesh, field_mode(fine.mesh, fine.field, 1).form, fine.field.n, fine.field.singularities);
}

TEST(Loop, ShrinksATetrahedronsVerticesToAQuarter) {
  // 7/16 of itself and 3/16 of each other vertex, which add up to minus itself.
  EXPECT_TRUE(subdivide(shapes::tetrahedron(), {.levels = 1}).position(0).isApprox(Vec3(0.25, 0.25, 0.25)));
}

TEST(Loop, KernelAndMatrixAgree) {
  const TriangleMesh cage = shapes::joined(shapes::globe(9, 4), shapes::fan(4));
  const auto x = [](const Vec3& p) { return p.x(); };
  EXPECT_LT(
      (loop_matrix(cage, 3) * shapes::sampled_function(cage, x) - shapes::sampled_function(subdivide(cage), x)).norm(),
      1e-13);
}

TEST(Subdivision, KeepsAConstantFieldOnAPlane) {
  shapes::Random random(5);
  const TriangleMesh cage = shapes::mapped(shapes::scrambled(shapes::perforated_plate(2), 0.2, random),
                                           [](const Vec3& p) { return Vec3(p.x(), p.y(), 0); });
  const SubdividedField fine = subdivide(cage, shapes::sampled_field(cage, [](const Vec3&) { return Vec3(2, 1, 0); }));
  for (const Vec3& vector : fine.field.vectors) {
    ASSERT_LT((vector - Vec3(2, 1, 0)).norm(), 1e-11);
  }
}

TEST(Subdivision, RefinesOneModeOfAnyRosy) {
  const TriangleMesh cage = shapes::blob(1);
  for (int n = 1; n <= 7; ++n) EXPECT_EQ(field_modes(cage, smoothest_rosy(cage, {.n = n})).size(), 1U);
}

TEST(Subdivision, LargestCurlFallsAtEachLevelAfterPolyCurl) {
  const TriangleMesh cage = shapes::blob(2);
  SubdivisionReport report;
  subdivide(cage, reduce_polycurl(cage, smoothest_rosy(cage)), {.levels = 4, .guard = false, .trace_curl = true},
            &report);
  ASSERT_EQ(report.largest_curl.size(), 5U);
  for (int level = 0; level < 4; ++level) EXPECT_LT(report.largest_curl[level + 1], report.largest_curl[level] / 2);
}

TEST(Subdivision, RefusesTooManyLevelsWithTheirSize) {
  EXPECT_THAT(error_of([] { return subdivide(shapes::sphere(1), {.levels = 14}); }),
              HasSubstr("21474836480 faces and need about 1.1 TB"));
}

TEST(Guard, KeepsValidAMapThatLoopWouldFlip) {
  shapes::Random random(6);
  const TriangleMesh cage = shapes::scrambled(shapes::blob(2), 0.5, random);
  const DirectionalField field = remove_curl(cage, smoothest_rosy(cage));
  EXPECT_FALSE(defects_of(subdivide(cage, field, {.levels = 4, .guard = false})).none());
  const SubdividedField guarded = subdivide(cage, field, {.levels = 4});
  EXPECT_TRUE(defects_of(guarded).none());
  EXPECT_TRUE(has_no_curl(guarded.mesh, guarded.field));
}

TEST(Guard, LeavesAFieldWithCurlToSGamma) {
  const TriangleMesh cage = shapes::blob(1);
  const DirectionalField rosy = smoothest_rosy(cage);
  const SharedArray<Vec3> plain = subdivide(cage, rosy, {.guard = false}).field.vectors;
  EXPECT_TRUE(same_elements(plain, subdivide(cage, rosy).field.vectors));
}

TEST(Cage, SubdividesOntoTheInputWithItsTopology) {
  const TriangleMesh input = shapes::joined(
      shapes::torus(80, 40), shapes::keeping(shapes::sphere(4), [](const Vec3& p) { return p.z() > 0; }));
  const FittedCage cage = fit_cage(input, {.faces = 500});
  EXPECT_NEAR(cage.mesh.face_count(), 500, 2);
  EXPECT_THAT(Components(cage.mesh).euler_characteristic, testing::UnorderedElementsAre(0, 1));
  EXPECT_LT(cage.rms, 0.004);
  // Without the fit, the tube would shrink.
  const TriangleMesh surface = subdivide(cage.mesh);
  for (const Vec3& p : surface.positions()) {
    ASSERT_TRUE(p.x() > 2 || std::abs(std::hypot(std::hypot(p.x(), p.y()) - 1, p.z()) - 0.4) < 0.02);
  }
}

TEST(Cage, MakesSoundTrianglesOfLongThinOnes) {
  const TriangleMesh cage =
      fit_cage(shapes::mapped(shapes::globe(60, 3), [](const Vec3& p) { return Vec3(p.x(), p.y(), 3 * p.z()); }),
               {.faces = 800})
          .mesh;
  EXPECT_NEAR(cage.face_count(), 800, 160);
  double quality = 0;
  for (int h = 0; h < cage.halfedge_count(); h += 3)
    quality += triangle_quality(cage.corner(h), cage.corner(h + 1), cage.corner(h + 2));
  EXPECT_GT(quality / cage.face_count(), 0.8);
}

}  // namespace
}  // namespace subfield
