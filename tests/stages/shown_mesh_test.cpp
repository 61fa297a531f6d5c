#include "subfield/report/viewer/shown_mesh.h"

#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

Complex shown_uv(const ShownMesh& shown, const CornerUVs& uv, int corner) {
  return uv[shown.mesh_corners[shown.corners[corner]]];
}

TEST(ShownMesh, AMeshThatFitsKeepsEveryCornerWithItsPlaceInTheMap) {
  const TriangleMesh mesh = shapes::blob(2);
  const CornerUVs uv = integrate(mesh, remove_curl(mesh, smoothest_rosy(mesh)));
  const ShownMesh shown = shown_mesh(mesh, uv, mesh.face_count());
  ASSERT_EQ(shown.face_count(), mesh.face_count());
  EXPECT_FALSE(shown.is_reduced());
  for (int h = 0; h < 3 * mesh.face_count(); ++h) {
    EXPECT_EQ(mesh.position(shown.vertices[shown.point_of_wedge[shown.corners[h]]]), mesh.corner(h));
    EXPECT_LT(std::abs(shown_uv(shown, uv, h) - uv[h]), 1e-9);
  }
}

TEST(ShownMesh, LevelsAreUndoneFirstAndEachTriangleStandsForOneOfItsChildren) {
  const TriangleMesh fine = subdivide(shapes::blob(1), {.levels = 3});
  const ShownMesh shown = shown_mesh(fine, {}, fine.face_count() / 5);
  ASSERT_EQ(shown.face_count(), fine.face_count() / 16);
  for (int i = 0; i < shown.face_count(); ++i) EXPECT_EQ(shown.face(i) / 16, i);
}

TEST(ShownMesh, NoTriangleOfASimplifiedMeshReachesAcrossASeam) {
  const TriangleMesh mesh = shapes::blob(4);
  const CornerUVs uv = integrate(mesh, remove_curl(mesh, smoothest_rosy(mesh)));
  const ShownMesh shown = shown_mesh(mesh, uv, 1500);
  EXPECT_LE(shown.face_count(), 1500);
  EXPECT_GT(shown.face_count(), 1000);
  const auto position = [&](int corner) { return mesh.corner(shown.mesh_corners[shown.corners[corner]]); };
  for (int h = 0; h < 3 * shown.face_count(); ++h) {
    const double in_map = std::abs(shown_uv(shown, uv, h) - shown_uv(shown, uv, next(h)));
    EXPECT_LT(in_map, 3 * (position(h) - position(next(h))).norm());
  }
}

}  // namespace
}  // namespace subfield
