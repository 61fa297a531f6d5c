#include <numeric>

#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/solvers/blas.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

int index_sum(const DirectionalField& field) {
  return std::accumulate(field.singularities.begin(), field.singularities.end(), 0,
                         [](int sum, const Singularity& s) { return sum + s.numerator; });
}

double angle_to(const DirectionalField& field, int f, const Vec3& direction) {
  return nearest_vector(field, {f, direction}).angle;
}

TEST(Rosy, IndicesAddUpToTheEulerCharacteristic) {
  const TriangleMesh genus_two = shapes::thickened(shapes::perforated_plate(2), 0.2);
  for (int n = 1; n <= 7; ++n) {
    EXPECT_EQ(index_sum(smoothest_rosy(shapes::blob(2), {.n = n})), 2 * n);
    EXPECT_EQ(index_sum(smoothest_rosy(shapes::torus(12, 7), {.n = n})), 0);
    EXPECT_EQ(index_sum(smoothest_rosy(genus_two, {.n = n})), -2 * n);
  }
}

TEST(Rosy, IsTheLowestEigenvectorOfTheConnectionLaplacian) {
  const TriangleMesh mesh = shapes::blob(1);
  Eigen::VectorXd areas(2 * mesh.face_count());
  for (int i = 0; i < areas.size(); ++i) areas[i] = mesh.area(i / 2);
  const Eigen::VectorXd lowest = dense_eigenpairs(connection_laplacian(mesh, 4), areas.asDiagonal()).vectors.col(0);
  const DirectionalField field = smoothest_rosy(mesh);
  const auto offset = [&](int f) {
    return std::arg(std::pow(FaceFrame(mesh, f).flatten(field.vector(f, 0)), 4) /
                    Complex(lowest[2 * f], lowest[2 * f + 1]));
  };
  for (int f = 1; f < mesh.face_count(); ++f) EXPECT_NEAR(std::remainder(offset(f) - offset(0), 2 * pi), 0, 1e-7);
}

TEST(Rosy, SolvesTwoSeparateIcosahedraEachByItself) {
  const DirectionalField field = smoothest_rosy(shapes::joined(shapes::sphere(0), shapes::sphere(0)));
  int first = 0;
  for (const auto& [v, numerator] : field.singularities) first += v < 12 ? numerator : 0;
  EXPECT_EQ(first, 8);
  EXPECT_EQ(index_sum(field), 16);
  for (const Vec3& vector : field.vectors) EXPECT_NEAR(vector.norm(), 1, 1e-14);
}

TEST(Rosy, FollowsTheBoundaryOfARotatedSquare) {
  const Eigen::AngleAxisd turn(0.5, Vec3::UnitZ());
  const TriangleMesh mesh = shapes::mapped(shapes::plate(6), [&](const Vec3& p) { return turn * p; });
  const DirectionalField field = smoothest_rosy(mesh, {.align_boundary = true});
  for (int f = 0; f < mesh.face_count(); ++f) EXPECT_LT(angle_to(field, f, turn * Vec3::UnitX()), 1e-12);
}

TEST(Rosy, FollowsOneOrThreeConstraintsOnAPlaneUnrotated) {
  const TriangleMesh mesh = shapes::plate(6);
  const std::vector<Constraint> constraints{{7, {2, 1, 5}}, {40, {1, 1, 0}}, {66, {-1, 3, 0}}};
  for (const int n : {1, 4, 6}) {
    const DirectionalField one = smoothest_rosy(mesh, {.n = n, .constraints = {constraints[0]}});
    for (int f = 0; f < mesh.face_count(); ++f) EXPECT_LT(angle_to(one, f, {2, 1, 0}), 1e-12);
    const DirectionalField three = smoothest_rosy(mesh, {.n = n, .constraints = constraints});
    const DirectionalField closed = remove_curl(mesh, three);
    for (const Constraint& constraint : constraints) {
      const Vec3 direction(constraint.direction.x(), constraint.direction.y(), 0);
      EXPECT_LT(angle_to(three, constraint.face, direction), 1e-12);
      EXPECT_LT(angle_to(closed, constraint.face, direction), 1e-10) << "N = " << n;
    }
  }
}

TEST(Rosy, AHeavierConstraintIsFollowedMoreClosely) {
  const auto miss = [](double weight) {
    return angle_to(smoothest_rosy(shapes::plate(6), {.constraints = {{0, {1, 0, 0}}, {60, {2, 1, 0}, weight}}}), 60,
                    {2, 1, 0});
  };
  EXPECT_GT(miss(0.1), 2 * miss(1));
  EXPECT_LT(miss(1e4), 1e-4);
}

TEST(Rosy, FollowsATubesCurvatureAndNotASpheres) {
  const TriangleMesh tube = shapes::torus(60, 20, 0.25);
  const DirectionalField field = smoothest_rosy(tube, {.n = 2, .align_curvature = true});
  for (int f = 0; f < tube.face_count(); ++f)
    EXPECT_LT(angle_to(field, f, Vec3::UnitZ().cross(tube.barycentre(f))), 0.1);
  for (const TriangleMesh& mesh : {shapes::sphere(2), shapes::plate(4)}) {
    const SharedArray<Vec3> smoothest = smoothest_rosy(mesh).vectors;
    EXPECT_TRUE(same_elements(smoothest, smoothest_rosy(mesh, {.align_curvature = true}).vectors));
  }
}

TEST(Rosy, FollowsTheEdgesOfABoxWithItsCornersSingular) {
  const TriangleMesh box = shapes::thickened(shapes::plate(4), 0.3);
  const DirectionalField field = smoothest_rosy(box, {.align_features = true});
  EXPECT_EQ(field.singularities.size(), 8U);
  for (const Vec3& vector : field.vectors) EXPECT_NEAR(vector.cwiseAbs().maxCoeff(), 1, 1e-12);
}

TEST(Rosy, HasExactlyThePrescribedSingularities) {
  const std::vector<Singularity> on_sphere{{0, 3}, {11, 4}, {50, -1}, {90, 2}};
  EXPECT_EQ(smoothest_rosy(shapes::sphere(2), {.singularities = on_sphere}).singularities, on_sphere);
  const std::vector<Singularity> pair{{24, 1}, {52, -1}};
  EXPECT_EQ(smoothest_rosy(shapes::torus(16, 8), {.n = 6, .singularities = pair}).singularities, pair);
  EXPECT_EQ(smoothest_rosy(shapes::plate(9), {.singularities = pair}).singularities, pair);
  const DirectionalField held = smoothest_rosy(
      shapes::torus(16, 8), {.constraints = {{200, {0, 1, 1}}}, .singularities = std::vector<Singularity>()});
  EXPECT_TRUE(held.singularities.empty());
  EXPECT_EQ(held.locks.size(), 1U);
}

TEST(Rosy, RefusesSingularitiesThatBreakPoincareHopf) {
  EXPECT_THAT(error_of([] {
                return smoothest_rosy(shapes::sphere(1), {.singularities = {{{0, 4}, {5, 1}}}});
              }),
              HasSubstr("add up to 5, but the Poincaré-Hopf theorem needs 8"));
}

TEST(Matching, FindsTwoPolesOfIndexOneOnALatitudeLongitudeField) {
  const TriangleMesh mesh = shapes::globe(16, 9);
  std::vector<Vec3> vectors;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Vec3 east = Vec3::UnitZ().cross(mesh.normal(f)).normalized();
    const Vec3 north = mesh.normal(f).cross(east);
    vectors.insert(vectors.end(), {east, -east, -north, north});  // Out of order.
  }
  const DirectionalField field = principal_matching(mesh, 4, vectors);
  EXPECT_EQ(field.singularities, (std::vector<Singularity>{{128, 4}, {129, 4}}));

  // No valid map has such poles, so they are split.
  CurlRemovalReport report;
  EXPECT_EQ(index_sum(remove_curl(mesh, field, {}, &report)), 8);
  EXPECT_TRUE(report.valid);
  EXPECT_GT(report.changed_singularities, 2);
}

TEST(Matching, ByCurlRecoversTheMatchingOfACurlFreeField) {
  const TriangleMesh mesh = shapes::blob(2);
  const DirectionalField field = remove_curl(mesh, smoothest_rosy(mesh, {.n = 6}));
  const DirectionalField again = curl_matching(mesh, 6, field.vectors);
  EXPECT_TRUE(same_elements(field.matching, again.matching));
  EXPECT_EQ(again.singularities, field.singularities);
}

TEST(Combing, LeavesAMatchingOnFewEdgesAndTheSameHolonomy) {
  const TriangleMesh mesh = shapes::blob(3);
  const DirectionalField rosy = smoothest_rosy(mesh);
  std::vector<Vec3> vectors(rosy.vectors.begin(), rosy.vectors.end());
  for (int f = 0; f < mesh.face_count(); ++f)
    std::rotate(&vectors[4 * f], &vectors[4 * f + f % 4], &vectors[4 * f + 3] + 1);
  const DirectionalField combed = comb(mesh, principal_matching(mesh, 4, vectors));
  EXPECT_LT(std::count_if(combed.matching.begin(), combed.matching.end(), [](int m) { return m != 0; }),
            mesh.halfedge_count() / 20);
  for (const auto& [v, numerator] : rosy.singularities)
    EXPECT_EQ(holonomy(mesh, combed.matching, 4, v), modulo(numerator, 4));
}

}  // namespace
}  // namespace subfield
