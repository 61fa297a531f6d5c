#include "subfield/geometry/jobs/quads.h"

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/geometry/quads/relaxation_step.h"
#include "subfield/geometry/remeshing/nearest_point.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// The map (x, y) of a flat mesh, times `scale`.
CornerUVs planar_map(const TriangleMesh& mesh, double scale, Complex shift = 0) {
  Buffer<Complex> uv(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    uv[h] = scale * Complex(mesh.corner(h).x(), mesh.corner(h).y()) + shift;
  return uv;
}

Buffer<Quad> faces_of_cube() {
  return {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
}

Buffer<Vec3> corners_of_cube() {
  Buffer<Vec3> corners(8);
  for (int v = 0; v < 8; ++v) corners[v] = Vec3(v & 1, (v >> 1) & 1, v >> 2);
  return corners;
}

TEST(QuadQuality, ACubeIsASoundSphereWithEightIrregularVertices) {
  const QuadMesh cube{corners_of_cube(), faces_of_cube()};
  const QuadQuality quality = measure(cube, shapes::sphere(1));
  EXPECT_TRUE(quality.sound());
  EXPECT_EQ(quality.irregular_vertices, 8);
  EXPECT_DOUBLE_EQ(quality.scaled_jacobian_min, 1);
  EXPECT_EQ(quality.angle_deviation, 0);
  EXPECT_EQ(quality.edge_length_spread, 0);
  EXPECT_FALSE(measure(cube, shapes::torus(6, 4)).same_topology);
  EXPECT_FALSE(measure(cube, shapes::joined(shapes::sphere(0), shapes::sphere(0))).same_topology);
}

TEST(QuadQuality, EachKindOfFlawVoidsTheCertificate) {
  const TriangleMesh sphere = shapes::sphere(1);
  Buffer<Quad> open = faces_of_cube();
  open.pop_back();
  EXPECT_FALSE(measure(QuadMesh{corners_of_cube(), open}, sphere).same_topology);

  Buffer<Quad> turned = faces_of_cube();
  std::swap(turned[0][1], turned[0][3]);
  EXPECT_FALSE(measure(QuadMesh{corners_of_cube(), turned}, sphere).manifold);

  Buffer<Vec3> dented = corners_of_cube();
  dented[7] = Vec3(0.2, 0.2, 1);
  const QuadQuality quality = measure(QuadMesh{dented, faces_of_cube()}, sphere);
  EXPECT_TRUE(quality.manifold && quality.same_topology);
  EXPECT_GE(quality.inverted_quads, 1);
  EXPECT_FALSE(quality.sound());

  EXPECT_THAT(error_of([&] {
                measure(QuadMesh{corners_of_cube(), Buffer<Quad>{{0, 1, 2, 8}}}, sphere);
              }),
              HasSubstr("quad 0 uses vertex 8"));
}

TEST(Quadrangulation, IsExactWhereVerticesAndEdgesLieOnGridPointsAndCellCentres) {
  // With 3 cells, the mesh has a vertex on each grid point, each centre and each middle of a side.
  const TriangleMesh plate = shapes::plate(6);
  for (const int cells : {1, 2, 3, 6, 7, 12}) {
    const QuadMesh quads = quadrangulate(plate, planar_map(plate, cells), plate, {.relax = false});
    EXPECT_EQ(quads.faces.size(), cells * cells);
    EXPECT_EQ(quads.vertices.size(), (cells + 1) * (cells + 1));
    const QuadQuality quality = measure(quads, plate);
    EXPECT_TRUE(quality.sound());
    EXPECT_LT(quality.angle_deviation, 1e-5);
  }
}

TEST(Quadrangulation, LeavesOutTheCellsThatAFreeBoundaryCuts) {
  const TriangleMesh plate = shapes::plate(4);
  QuadrangulationReport report;
  const QuadMesh quads = quadrangulate(plate, planar_map(plate, 5, {0.3, 0.3}), plate, {}, &report);
  EXPECT_TRUE(report.has_free_boundary);
  EXPECT_EQ(quads.faces.size(), 16);
}

TEST(Quadrangulation, RefusesAMapThatIsFlippedOrHasSeamsOffTheGrid) {
  const TriangleMesh plate = shapes::plate(2);
  const auto refusal = [&](const std::function<Complex(int, Complex)>& change) {
    const CornerUVs whole = planar_map(plate, 4);
    Buffer<Complex> uv(whole.size());
    for (int h = 0; h < plate.halfedge_count(); ++h) uv[h] = change(h, whole[h]);
    return error_of([&] { quadrangulate(plate, std::move(uv), plate); });
  };
  EXPECT_THAT(refusal([](int, Complex point) { return std::conj(point); }), HasSubstr("no positive area at face 0"));
  EXPECT_THAT(refusal([](int h, Complex point) { return h < 3 ? point + 0.3 : point; }), HasSubstr("integer-grid"));
}

TEST(Relaxation, AStepTakesAVertexBackToItsPlaceInASquareGridOfAnySizeAndPlace) {
  for (const double size : {1e-20, 1.0, 1e20}) {
    const TriangleMesh plate =
        shapes::mapped(shapes::plate(4), [&](const Vec3& p) -> Vec3 { return size * (p + Vec3(1000, 0, 0)); });
    const GridQuads grid(plate, planar_map(shapes::plate(4), 4));
    const InputSurface surface(plate, false);
    DrapedQuads draped(grid, plate, surface);
    for (int v = 0; v < draped.rings().vertex_count(); ++v) {
      const Foothold home = draped.foothold(v);
      if (draped.rings().sides_from(v).size() == 1) continue;
      const std::array<Vec3, 2> tangents = draped.tangents(v);
      const Eigen::Vector2d shift = size * Eigen::Vector2d(1e-3, home.line < 0 ? -2e-3 : 0);
      draped.move(v, draped.after_step(v, tangents, shift));
      const RelaxationStep found = relaxation_step(draped, v, tangents);
      EXPECT_LT((found.step + shift).norm(), 0.02 * shift.norm()) << v;
      EXPECT_NEAR(found.least_soundness, 1, 1e-3);
      EXPECT_NEAR(found.shortest_edge / size, 0.25, 3e-3);
      draped.move(v, home);
    }
  }
}

TEST(MakeQuads, ABoxBecomesSquaresWithItsEightCorners) {
  const TriangleMesh box = tag_creases(shapes::box(1, 2, 3));
  const QuadMesh quads = make_quads(box, {.quads = 22 * 25, .symmetry = Symmetry::off});
  EXPECT_EQ(quads.faces.size(), 22 * 25);
  EXPECT_LT(distance_to_input(quads, box), 1e-12);
  EXPECT_LT(measure(quads, box).angle_deviation, 0.01);
  const std::vector<IrregularVertex> irregular = irregular_vertices(quads);
  ASSERT_EQ(irregular.size(), 8);
  for (const auto& [v, valence] : irregular) {
    EXPECT_EQ(valence, 3);
    EXPECT_THAT(std::vector(box.positions().begin(), box.positions().end()), testing::Contains(quads.vertices[v]));
  }
}

TEST(MakeQuads, ValencesAddUpToTheEulerCharacteristicAndVerticesLieOnTheSurface) {
  const TriangleMesh pretzel = tag_creases(shapes::thickened(shapes::perforated_plate(2), 0.2));
  for (const auto& [surface, euler] : {std::pair{shapes::blob(4), 2}, {shapes::torus(48, 24), 0}, {pretzel, -2}}) {
    const QuadMesh quads = make_quads(surface, {.quads = 2000});
    EXPECT_NEAR(quads.faces.size(), 2000, 200);
    const QuadQuality quality = measure(quads, surface);
    EXPECT_TRUE(quality.sound());
    EXPECT_GT(quality.scaled_jacobian_min, 0.3);
    EXPECT_LT(quality.angle_deviation, 5);
    int missing_edges = 0;
    for (const IrregularVertex& vertex : irregular_vertices(quads)) missing_edges += 4 - vertex.valence;
    EXPECT_EQ(missing_edges, 4 * euler);
    const NearestPoint nearest(surface);
    for (const Vec3& vertex : quads.vertices) ASSERT_LT(nearest.find(vertex).squared_distance, 1e-24);
  }
}

TEST(MakeQuads, DegenerateSurfacesAndTinyCountsAreStillSound) {
  const TriangleMesh tetrahedron = tag_creases(shapes::tetrahedron());
  for (const TriangleMesh& surface : {shapes::triangle(), tetrahedron, shapes::fan(7), shapes::perforated_plate(3)}) {
    for (const int count : {1, 300}) EXPECT_TRUE(measure(make_quads(surface, {.quads = count}), surface).sound());
  }
}

TEST(MakeQuads, ASharpToothOfTheRimIsKeptThoughItIsNoCorner) {
  const TriangleMesh tooth = shapes::mapped(shapes::triangle(), [](const Vec3& p) -> Vec3 {
    return {4 * p.x(), p.y(), p.z()};
  });
  EXPECT_LT(distance_to_input(make_quads(tooth, {.quads = 1000}), tooth), 0.01);
}

TEST(MakeQuads, AScaledSurfaceGivesTheSameQuads) {
  const TriangleMesh blob = shapes::blob(3);
  const QuadMesh quads = make_quads(blob, {.quads = 600});
  for (const double scale : {0x1p-20, 0x1p20}) {
    const QuadMesh scaled =
        make_quads(shapes::mapped(blob, [&](const Vec3& p) -> Vec3 { return scale * p; }), {.quads = 600});
    ASSERT_TRUE(same_elements(scaled.faces, quads.faces));
    for (std::size_t v = 0; v < quads.vertices.size(); ++v)
      ASSERT_LT((scaled.vertices[v] / scale - quads.vertices[v]).norm(), 1e-6);
  }
}

TEST(MakeQuads, RefusesAnAbsurdCount) {
  for (const int count : {0, -5, 2'000'000'000})
    EXPECT_THAT(error_of([&] { make_quads(shapes::sphere(0), {.quads = count}); }), HasSubstr("must be from 1 to"));
}

}  // namespace
}  // namespace subfield
