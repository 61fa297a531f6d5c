#include "subfield/geometry/repair/repair.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "support/checks.h"
#include "support/shapes.h"
#include "support/soups.h"

namespace subfield {
namespace {

TEST(Repair, LeavesACleanMeshExactlyAsItIs) {
  shapes::Random random(2);
  const TriangleMesh mesh =
      shapes::scrambled(shapes::joined(shapes::perforated_plate(2), shapes::torus(5, 4)), 0.1, random);
  const BuiltMesh built = build_mesh(soup_of(mesh), {.repair = false});
  EXPECT_TRUE(same_elements(mesh.faces(), built.mesh.faces()));
  EXPECT_TRUE(same_elements(mesh.positions(), built.mesh.positions()));
}

TEST(Repair, TriangulatesConcavePolygonsWithoutOverlap) {
  const std::vector<Vec3> comb{{0, 0, 0}, {2.5, 0, 0}, {5, 0, 0}, {5, 3, 0}, {4, 3, 0},
                               {4, 1, 0}, {1, 1, 0},   {1, 3, 0}, {0, 3, 0}};
  EXPECT_DOUBLE_EQ(total_area(build_mesh(soup_of(comb, {{0, 1, 2, 3, 4, 5, 6, 7, 8}})).mesh), 9);
  EXPECT_LT(build_mesh(soup_of(comb, {{8, 7, 6, 5, 4, 3, 2, 1, 0}})).mesh.normal(0).z(), 0);
  const std::vector<Vec3> dart{{0, 0, 0}, {2, 1, 0}, {4, 0, 0}, {2, 3, 0}};
  EXPECT_DOUBLE_EQ(total_area(build_mesh(soup_of(dart, {{0, 1, 2, 3}})).mesh), 4);
}

TEST(Repair, StitchesAndOrientsLooseTriangles) {
  const TriangleMesh torus = shapes::torus(8, 5);
  PolygonSoup soup;
  for (int h = 0; h < torus.halfedge_count(); ++h) {
    const bool flipped = face_of(h) % 7 == 0;
    soup.vertices.push_back(torus.corner(flipped ? 3 * face_of(h) + 2 - h % 3 : h));
    soup.corners.push_back(h);
    if (h % 3 == 2) soup.close_polygon();
  }
  const BuiltMesh built = build_mesh(soup);
  EXPECT_EQ(built.mesh.vertex_count(), torus.vertex_count());
  EXPECT_EQ(built.repairs.stitched_vertices, 200);
  EXPECT_EQ(built.repairs.reoriented_faces, 12);
  EXPECT_GT(built.mesh.normal(0).dot(torus.normal(0)), 0.99);
  for (int v = 0; v < torus.halfedge_count(); ++v)
    EXPECT_EQ(built.mesh.position(built.source.vertex_to_mesh[v]), soup.vertices[v]);
}

TEST(Repair, SplitsTwoTetrahedraThatShareAVertex) {
  PolygonSoup soup = soup_of(shapes::joined(shapes::tetrahedron(), shapes::tetrahedron()));
  std::replace(soup.corners.begin(), soup.corners.end(), 7, 0);
  const BuiltMesh built = build_mesh(soup);
  EXPECT_EQ(Components(built.mesh).euler_characteristic, (std::vector{2, 2}));
  EXPECT_EQ(built.repairs.split_vertices, 1);
  EXPECT_EQ(built.source.vertices.back(), 0);
}

TEST(Repair, SplitsAnEdgeOfThreeFacesAndDropsDuplicates) {
  const std::vector<Vec3> points{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, -1, 0}};
  const BuiltMesh built = build_mesh(soup_of(points, {{0, 1, 2}, {2, 1, 0}, {0, 1, 3}, {0, 1, 4}}));
  EXPECT_EQ(built.source.faces, (std::vector{0, 2, 3}));
  EXPECT_EQ(built.repairs.nonmanifold_edges, 1);
  EXPECT_EQ(built.repairs.duplicate_faces, 1);
}

TEST(Repair, RemovesNeedlesAndCapsWithoutOpeningHoles) {
  const TriangleMesh sphere = shapes::sphere(1);
  for (const double along : {0.0, 0.5}) {
    PolygonSoup soup = soup_of(sphere);
    const auto [a, b, c] = sphere.faces()[5];
    soup.vertices[a] = (1 - along) * soup.vertices[b] + along * soup.vertices[c];
    const BuiltMesh built = build_mesh(soup);
    EXPECT_GT(built.repairs.degenerate_faces, 0);
    EXPECT_EQ(Components(built.mesh).euler_characteristic, std::vector{2});
    EXPECT_THAT(error_of([&] { return build_mesh(soup, {.repair = false}); }), HasSubstr("has no area"));
  }
}

TEST(Repair, MakesAManifoldOfAnySoup) {
  shapes::Random random(3);
  int built = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    // Points of a small lattice coincide and line up in every way.
    std::vector<Vec3> points(4 + random() % 12);
    for (Vec3& point : points) point = Eigen::Vector3i(random() % 3, random() % 3, random() % 2).cast<double>();
    std::vector<std::vector<int>> polygons(1 + random() % 25);
    for (std::vector<int>& polygon : polygons) {
      polygon.resize(random() % 4 == 0 ? 3 + random() % 5 : 3);
      for (int& v : polygon) v = static_cast<int>(random() % points.size());
    }
    const BuildOptions options{.weld = trial % 2 == 0 ? std::nullopt : std::optional(1.5)};
    const std::string error = error_of([&] {
      const TriangleMesh mesh = build_mesh(soup_of(points, polygons), options).mesh;
      for (int f = 0; f < mesh.face_count(); ++f) EXPECT_GT(mesh.area(f), 0.1);
      ++built;
    });
    EXPECT_THAT(error, testing::AnyOf("(no error)", "none of its faces has any area")) << trial;
  }
  EXPECT_GT(built, 2800);
}

}  // namespace
}  // namespace subfield
