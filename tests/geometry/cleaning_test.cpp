#include "subfield/geometry/cleaning/cleaning.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

TriangleMesh with_ball(const TriangleMesh& mesh, double radius, const Vec3& centre) {
  return shapes::overlaid(
      mesh, shapes::mapped(shapes::sphere(1), [&](const Vec3& p) -> Vec3 { return radius * p + centre; }));
}

TEST(Cleaning, DropsWhatFloatsOrIsHiddenAndKeepsWhatShows) {
  TriangleMesh mesh = with_ball(shapes::sphere(3), 0.05, {1.5, 0, 0});
  mesh = with_ball(mesh, 0.6, {0, 0, 0});
  mesh = with_ball(mesh, 0.05, {0, 1, 0});  // It is set in, as an eye.
  mesh = with_ball(mesh, 0.5, {0, 0, 2});
  const CleanMesh made = clean(mesh);
  EXPECT_EQ(made.mended, (ClutterCounts{.specks = 1, .hidden_shells = 1}));
  EXPECT_EQ(count_clutter(mesh), made.mended);
  EXPECT_EQ(component_count(made.mesh), 3);
  for (int v = 0; v < made.mesh.vertex_count(); ++v)
    EXPECT_EQ(made.mesh.position(v), mesh.position(made.source.vertices[v]));
  EXPECT_EQ(std::ranges::count(made.source.face_to_mesh, -1), 2 * shapes::sphere(1).face_count());
}

TEST(Cleaning, FillsPinholesButNoOpeningAndKeepsWhatShowsThroughThat) {
  const TriangleMesh ball = shapes::sphere(4);
  const TriangleMesh bowl =
      shapes::keeping(ball, [&](const Vec3& p) { return p.z() < 0.8 && (p - Vec3(0, 0, -1)).norm() > 0.03; });
  ASSERT_EQ(boundary_loop_count(bowl), 2);
  const CleanMesh made = clean(with_ball(bowl, 0.4, {0, 0, 0}));
  EXPECT_EQ(made.mended, ClutterCounts{.pinholes = 1});
  EXPECT_EQ(boundary_loop_count(made.mesh), 1);
}

TEST(Cleaning, ClosesAGapThatAnImportLeaves) {
  const auto half = [](double sign) {
    return shapes::mapped(shapes::keeping(shapes::torus(24, 12), [=](const Vec3& p) { return sign * p.y() > 0; }),
                          [=](const Vec3& p) -> Vec3 { return p + Vec3(0, sign * 0.002, 0); });
  };
  const CleanMesh made = clean(shapes::overlaid(half(1), half(-1)));
  EXPECT_EQ(made.mended, ClutterCounts{.gap_edges = 48});
  EXPECT_EQ(component_topologies(made.mesh), component_topologies(shapes::torus(24, 12)));
}

TEST(Cleaning, LeavesACleanMeshAsItIs) {
  const TriangleMesh part = tag_creases(shapes::thickened(shapes::perforated_plate(2), 0.1));
  const CleanMesh made = clean(part);
  EXPECT_EQ(made.mended, ClutterCounts());
  EXPECT_TRUE(same_elements(made.mesh.faces(), part.faces()));
  EXPECT_EQ(features_of(made.mesh).creases, features_of(part).creases);
}

}  // namespace
}  // namespace subfield
