#include <tbb/global_control.h>

#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/prolongation/distortion_wedge.h"
#include "subfield/geometry/prolongation/prolong.h"
#include "subfield/geometry/prolongation/vertex_forest.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/rosy/rosy.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

using shapes::quartered;

struct Prolonged {
  ProlongedField fine;
  ProlongationReport report;
  CornerUVs uv;
  MapQuality quality;
};

Prolonged prolonged(const TriangleMesh& mesh, int faces, const RosyOptions& design,
                    const ProlongationOptions& options = {}) {
  const Decimation coarse = decimate(mesh, {.faces = faces});
  EXPECT_FALSE(coarse.collapses.empty());
  const DirectionalField field = remove_curl(coarse.mesh, smoothest_rosy(coarse.mesh, design));
  ProlongationReport report;
  const ProlongedField fine = prolong(mesh, coarse, coarse.mesh, field, options, &report);
  const CornerUVs uv = integrate(fine.mesh, fine.field, {.seams = fine.seams});
  return {fine, report, uv, measure(fine.mesh, fine.field, uv)};
}

void expect_seamless_and_valid(const Prolonged& result) {
  EXPECT_TRUE(result.quality.valid());
  EXPECT_LT(result.quality.seam_error, 1e-9);
  EXPECT_LT(result.quality.integration_error, 1e-9);
  EXPECT_LT(relative_curl(result.fine.mesh, result.fine.field), curl_tolerance);
}

TEST(DistortionWedges, PutTheApexOfACapWhereASimilarityDoes) {
  const std::array<Complex, 3> rim{Complex(-1, -1e-7), Complex(1, -1e-7), Complex(0.2, 1)};
  const auto image = [](Complex z) { return Complex(2, 1) * z + 0.5; };
  const auto lifted = [](Complex z) { return Vec3(z.real(), z.imag(), 0); };
  Star<DistortionWedge> star;
  for (int i = 0; i < 3; ++i)
    star.wedges.push_back(
        DistortionWedge::of(lifted(rim[i]), lifted(rim[(i + 1) % 3]), image(rim[i]), image(rim[(i + 1) % 3])));
  set_scale(star);
  EXPECT_LT(std::abs(harmonic_place(star) - image(0)), 1e-12);
  EXPECT_NEAR(worst_density(star, harmonic_place(star)), 1, 1e-6);
}

TEST(Decimate, KeepsOwnVerticesTheTopologyAndTheCorners) {
  const TriangleMesh part = quartered(tag_creases(shapes::thickened(shapes::perforated_plate(2), 0.2)), 3);
  const Decimation coarse = decimate(part, {.faces = 2000});
  EXPECT_NEAR(coarse.mesh.face_count(), 2000, 100);
  EXPECT_EQ(coarse.mesh.vertex_count() + std::ssize(coarse.collapses), part.vertex_count());
  for (int v = 0; v < coarse.mesh.vertex_count(); ++v)
    EXPECT_EQ(coarse.mesh.position(v), part.position(coarse.vertices[v]));
  EXPECT_EQ(Components(coarse.mesh).euler_characteristic, Components(part).euler_characteristic);
  EXPECT_EQ(coarse.mesh.corners().size(), part.corners().size());
  EXPECT_NEAR(total_area(coarse.mesh), total_area(part), 1e-9);
}

TEST(Decimate, LeavesASmallMeshAsItIsAndASmallComponentEnoughFaces) {
  EXPECT_TRUE(same_elements(decimate(shapes::blob(4)).mesh.faces(), shapes::blob(4).faces()));
  const TriangleMesh speck = shapes::mapped(shapes::sphere(3), [](const Vec3& p) -> Vec3 { return p / 100; });
  const Decimation coarse = decimate(shapes::joined(shapes::blob(5), speck));
  EXPECT_LT(coarse.mesh.face_count(), 9000);
  const Components components(coarse.mesh);
  for (const int c : {0, 1}) EXPECT_GT(std::ranges::count(components.of_face, c), 60);
}

TEST(VertexForest, NoEdgeOfTheOriginalJoinsTwoBlocksOfOneGroup) {
  shapes::Random random(1);
  const TriangleMesh mesh = shapes::scrambled(shapes::joined(shapes::blob(5), shapes::globe(400, 30)), 0.1, random);
  const VertexForest forest(decimate(mesh, {.faces = 1000}), mesh.vertex_count());
  std::vector<std::pair<int, int>> group_and_block(mesh.vertex_count(), {-1, -1});
  const auto& groups = forest.independent_groups();
  for (int g = 0; g < std::ssize(groups); ++g) {
    for (const auto& [begin, end] : groups[g])
      std::fill(group_and_block.begin() + begin, group_and_block.begin() + end, std::pair(g, begin));
  }
  EXPECT_GT(groups.front().size(), 4U);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const auto [group, block] = group_and_block[forest.number(mesh.tail(h))];
    const auto [other_group, other_block] = group_and_block[forest.number(mesh.head(h))];
    ASSERT_GE(group, 0);
    ASSERT_TRUE(group != other_group || block == other_block) << h;
  }
}

TEST(Prolong, KeepsAMapValidOnRandomMeshesForEachN) {
  shapes::Random random(5);
  const TriangleMesh cap = shapes::keeping(shapes::blob(4), [](const Vec3& p) { return p.z() > -0.3 && p.x() < 0.8; });
  const TriangleMesh two = shapes::joined(shapes::torus(60, 24), shapes::plate(30));
  for (const TriangleMesh& shape : {shapes::blob(4), cap, two, shapes::globe(120, 20)}) {
    for (const int n : {3, 4, 6}) {
      const TriangleMesh mesh = shapes::scrambled(shape, 0.05, random);
      const Prolonged result = prolonged(mesh, 400, {.n = n});
      expect_seamless_and_valid(result);
      EXPECT_TRUE(same_elements(result.fine.mesh.faces(), mesh.faces()));
      EXPECT_LT(result.quality.distortion_mean, 1.2);
    }
  }
}

TEST(Prolong, GivesAFlatSurfaceAnIsometry) {
  const Prolonged result = prolonged(quartered(shapes::perforated_plate(2), 3), 200, {});
  expect_seamless_and_valid(result);
  EXPECT_LT(result.quality.distortion_max, 1 + 1e-6);
}

TEST(Prolong, KeepsConesOfHighIndexValid) {
  const TriangleMesh torus = shapes::torus(64, 32);
  std::vector<Singularity> cones{{0, -4}};
  for (int i = 1; i <= 4; ++i) cones.push_back({50 * i, 1});
  const Prolonged result = prolonged(torus, 500, {.singularities = cones});
  expect_seamless_and_valid(result);
}

TEST(Prolong, KeepsCreasesAndBoundariesOnIsolines) {
  const TriangleMesh cup = shapes::revolved({{0, 0}, {1, 0}, {1, 1}}, 48);
  const TriangleMesh mesh = quartered(tag_creases(cup), 3);
  const Prolonged result = prolonged(mesh, 1500, {.align_boundary = true, .align_features = true});
  expect_seamless_and_valid(result);
  int sharp = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (!mesh.is_sharp(h)) continue;
    ++sharp;
    EXPECT_TRUE(runs_along_axis(edge_image(result.uv, h))) << "halfedge " << h;
  }
  EXPECT_EQ(sharp, 3 * 48 * 8);
  EXPECT_EQ(std::ssize(result.fine.field.locks), sharp);
}

TEST(Prolong, ReleasesTheEdgesOfARaggedRimThatCannotBeStraight) {
  const TriangleMesh ragged =
      shapes::keeping(shapes::plate(60), [](const Vec3& p) { return (p - Vec3(0.5, 0.5, 0)).norm() < 0.45; });
  const Prolonged result = prolonged(ragged, 300, {.align_boundary = true});
  expect_seamless_and_valid(result);
  EXPECT_GT(result.report.released_edges, 0);
  EXPECT_LT(lock_error(result.fine.field), lock_tolerance);
}

TEST(Prolong, KeepsAnIntegerGridMapOne) {
  const TriangleMesh cup = quartered(tag_creases(shapes::revolved({{0, 0}, {1, 0}, {1, 1}}, 48)), 3);
  for (const TriangleMesh& mesh : {shapes::blob(5), shapes::torus(120, 40), cup}) {
    const Decimation coarse = decimate(mesh, {.faces = 1500});
    const RosyOptions design{.align_automatically = true};
    const DirectionalField field = remove_curl(coarse.mesh, smoothest_rosy(coarse.mesh, design));
    const QuantizedField grid = quantize(coarse.mesh, field, {.cells = 800, .keep_faces = true});
    const ProlongedField fine = prolong(mesh, coarse, grid.mesh, grid.field, {.grid_lines = grid.grid_lines});
    const CornerUVs uv = integrate(fine.mesh, fine.field, {.integer_grid = true, .seams = fine.seams});
    EXPECT_TRUE(measure(fine.mesh, fine.field, uv).valid());
    EXPECT_LT(integer_error(fine.mesh, fine.field.singularities, fine.grid_lines, uv), integer_tolerance);
    EXPECT_EQ(fine.grid_lines.size(), mesh.has_features() ? 2 * 48 * 8 : 0);
    EXPECT_NEAR(map_area(uv), 800, 80);
  }
}

TEST(Prolong, KeepsSeamsOffTheEdgesThatTheyAreToAvoid) {
  const TriangleMesh torus = shapes::torus(80, 30);
  std::vector<bool> diagonals(torus.halfedge_count(), false);
  for (int h = 0; h < torus.halfedge_count(); ++h) {
    const double length = torus.edge(h).norm();
    diagonals[h] = length > torus.edge(next(h)).norm() && length > torus.edge(prev(h)).norm();
  }
  const auto crossed = [&](const Prolonged& result) {
    return std::ranges::count_if(result.fine.seams, [&](int h) { return diagonals[h]; });
  };
  EXPECT_GT(crossed(prolonged(torus, 500, {})), 0);
  const Prolonged result = prolonged(torus, 500, {}, {.avoided_by_seams = diagonals});
  expect_seamless_and_valid(result);
  EXPECT_EQ(crossed(result), 0);
}

TEST(Prolong, DoesNotDependOnTheThreads) {
  shapes::Random random(1);
  const TriangleMesh mesh = shapes::scrambled(shapes::torus(400, 180), 0.1, random);  // It has several blocks.
  const CornerUVs on_all = prolonged(mesh, 1000, {}).uv;
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  EXPECT_TRUE(same_elements(prolonged(mesh, 1000, {}).uv, on_all));
}

TEST(Prolong, RefusesWhatDoesNotBelongTogether) {
  const TriangleMesh mesh = shapes::blob(3);
  const Decimation coarse = decimate(mesh, {.faces = 300});
  const DirectionalField rosy = smoothest_rosy(coarse.mesh);
  const DirectionalField field = remove_curl(coarse.mesh, rosy);
  EXPECT_THAT(error_of([&] { prolong(mesh, coarse, coarse.mesh, rosy); }), HasSubstr("curl-free"));
  EXPECT_THAT(error_of([&] { prolong(mesh, coarse, mesh, field); }), HasSubstr("not the decimation's"));
  EXPECT_THAT(error_of([&] { prolong(shapes::blob(2), coarse, coarse.mesh, field); }), HasSubstr("do not lead back"));

  shapes::Random random(3);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<Collapse> collapses(coarse.collapses.begin(), coarse.collapses.end());
    Collapse& victim = collapses[random() % collapses.size()];
    int& number = *std::array{&victim.removed, &victim.kept, &victim.left, &victim.right}[trial % 4];
    number = (number + 2 + static_cast<int>(random() % mesh.vertex_count())) % (mesh.vertex_count() + 1) - 1;
    const Decimation damaged{coarse.mesh, coarse.vertices, collapses, coarse.pass_ends};
    EXPECT_THAT(error_of([&] { prolong(mesh, damaged, coarse.mesh, field); }), HasSubstr("do not lead back"));
  }
}

}  // namespace
}  // namespace subfield
