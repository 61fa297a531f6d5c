// Large meshes take ways of their own: they are sorted, their trees have larger leaves, and a stand-in shapes their
// cage.

#include <algorithm>

#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/cages/cage_search.h"
#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/remeshing/correspondence.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// 327,680 noisy faces, in a random order.
const TriangleMesh& dense_scan() {
  static const TriangleMesh scan = [] {
    shapes::Random random(1);
    return shapes::scrambled(shapes::blob(7), 0.1, random);
  }();
  return scan;
}

double distance_by_all_faces(const TriangleMesh& mesh, const Vec3& query) {
  double least = std::numeric_limits<double>::infinity();
  for (int f = 0; f < mesh.face_count(); ++f)
    least = std::min(least, NearestPoint::hit_on(mesh, f, query).squared_distance);
  return std::sqrt(least);
}

TEST(DenseScan, ItsTreeFindsTheNearestPointFromAnyGuess) {
  const TriangleMesh& scan = dense_scan();
  const NearestPoint search(scan);
  const NearestPoint in_own_order(in_morton_order(scan).mesh, NearestPoint::FaceOrder::morton);
  for (int i = 0; i < 20; ++i) {
    const int face = 16'001 * i;
    const Vec3 query = (0.9 + 0.01 * i) * scan.barycentre(face);
    const double least = distance_by_all_faces(scan, query);
    for (const int guess : {face, 0, scan.face_count() - 1}) {
      EXPECT_DOUBLE_EQ(std::sqrt(search.find(query, guess).squared_distance), least);
      EXPECT_DOUBLE_EQ(std::sqrt(in_own_order.find(query, guess).squared_distance), least);
    }
  }
}

TEST(DenseScan, ItsVerticesAndThenItsFacesComeInMortonOrder) {
  const Buffer<CodedPoint> order = morton_order(dense_scan().positions());
  const auto code_and_number = [](const CodedPoint& point) { return std::pair(point.code, point.number); };
  EXPECT_EQ(std::ssize(order), dense_scan().vertex_count());
  EXPECT_EQ(std::ranges::adjacent_find(order, std::greater_equal(), code_and_number), order.end());
  EXPECT_TRUE(std::ranges::is_sorted(codes_of_sorted_faces(in_morton_order(dense_scan()).mesh), {}, &CodedPoint::code));
}

TEST(DenseScan, TheSamplesBeyondADistanceAreThoseWhoseNearestPointIs) {
  constexpr double distance = 0.01;
  const NearestPoint coarse(shapes::blob(3));
  const Samples samples = vertex_samples(dense_scan());
  const std::vector<NearestPoint::Hit> hits = nearest_points(coarse, samples);
  std::vector<int> expected;
  for (int i = 0; i < samples.count(); ++i) {
    if (hits[i].squared_distance > distance * distance) expected.push_back(i);
  }
  ASSERT_GT(expected.size(), 100U);
  ASSERT_LT(expected.size(), hits.size() / 2);

  std::vector<int> found;
  double farthest = 0;
  for (const FarSample& far : samples_beyond(coarse, samples, distance)) {
    found.push_back(far.sample);
    ASSERT_NEAR(far.distance, std::sqrt(hits[far.sample].squared_distance), 1e-14);
    farthest = std::max(farthest, far.distance);
  }
  EXPECT_EQ(found, expected);
  EXPECT_NEAR(largest_distance(coarse, samples), farthest, 1e-14);
}

TEST(DenseScan, ItsCageKeepsTheToleranceEvenAtASpikeThatAStandInLoses) {
  constexpr double tolerance = 0.001;
  Buffer<Vec3> positions(dense_scan().positions().begin(), dense_scan().positions().end());
  positions[100'000] *= 1.005;
  const TriangleMesh scan(dense_scan(), std::move(positions));
  ASSERT_TRUE(is_dense_scan(scan));
  const FittedCage cage = fit_cage(scan, {.tolerance = tolerance});
  for (const int levels : {0, 3})
    EXPECT_LT(distance_to_input(subdivide(cage.mesh, {.levels = levels}), scan), tolerance) << "level " << levels;
}

TEST(DenseScan, ItsCageIsFoundOnAStandIn) {
  const std::optional<CageAndSurface> fitted = cage_on_stand_in(InputSurface(dense_scan(), false), faithful_cage);
  EXPECT_LT(distance_to_input(fitted.value().surface, dense_scan()), faithful_cage.loosest());
}

TEST(DenseScan, TheNearestElementsOfItsCageHaveItsOwnNumbers) {
  const TriangleMesh& scan = dense_scan();
  const auto [cage, nearest, hausdorff, rms] = fit_cage(scan, {.faces = 2000, .fit = false});
  const auto gap = [](const TriangleMesh& mesh, int f, const Vec3& point) {
    return std::sqrt(NearestPoint::hit_on(mesh, f, point).squared_distance);
  };
  const double longest_edge = 0.5;
  for (int f = 0; f < scan.face_count(); ++f)
    ASSERT_LT(gap(cage, nearest.face_to_mesh[f], scan.barycentre(f)), 1.1 * hausdorff);
  for (int f = 0; f < cage.face_count(); ++f)
    ASSERT_LT(gap(scan, nearest.faces[f], cage.barycentre(f)), 1.1 * hausdorff);
  for (int v = 0; v < scan.vertex_count(); ++v)
    ASSERT_LT((cage.position(nearest.vertex_to_mesh[v]) - scan.position(v)).norm(), longest_edge);
  for (int v = 0; v < cage.vertex_count(); ++v)
    ASSERT_LT((scan.position(nearest.vertices[v]) - cage.position(v)).norm(), hausdorff);
}

TEST(DenseScan, EachSideOfAThinSheetGoesWithItsOwnSideOfTheCage) {
  const auto sheet = [](int cells) { return shapes::thickened(shapes::plate(cells), 0.002); };
  const TriangleMesh dense = sheet(250);
  const TriangleMesh coarse = sheet(10);
  const SourceMap nearest = nearest_elements(coarse, InputSurface(dense, false));
  ASSERT_TRUE(is_at_least(Density::beyond_cache, dense));
  for (int f = 0; f < dense.face_count(); ++f)
    ASSERT_LT(NearestPoint::hit_on(coarse, nearest.face_to_mesh[f], dense.barycentre(f)).squared_distance, 1e-20) << f;
}

TEST(DenseScan, AnInputSurfaceGivesTheDistanceThatACheckRecomputes) {
  const TriangleMesh coarse = shapes::blob(2);
  for (const TriangleMesh& input : {dense_scan(), shapes::box(1, 2, 3)})
    EXPECT_NEAR(distance_to_input(coarse, InputSurface(input, false)), distance_to_input(coarse, input), 1e-14);
}

}  // namespace
}  // namespace subfield
