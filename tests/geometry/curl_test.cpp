#include "subfield/geometry/fields/curl.h"

#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/integrability/polycurl.h"
#include "subfield/geometry/rosy/rosy.h"
#include "support/checks.h"
#include "support/fields.h"
#include "support/shapes.h"

namespace subfield {
namespace {

TEST(Curl, IsTakenForRoundingOnlyAsFarAsAHairlineFaceExplainsIt) {
  const auto passes = [](double width, double curl) {
    const TriangleMesh mesh = shapes::mapped(shapes::plate(4), [&](const Vec3& p) -> Vec3 {
      return {p.x() > 0.9 ? 0.75 + width : p.x(), p.y(), 0};
    });
    return is_curl_free(mesh, shapes::sampled_field(mesh, [&](const Vec3& p) -> Vec3 { return {1, curl * p.x(), 0}; }));
  };
  EXPECT_TRUE(passes(0.25, 0));
  EXPECT_FALSE(passes(0.25, 1e-8));
  EXPECT_TRUE(passes(1e-9, 1e-8));
  EXPECT_FALSE(passes(1e-9, 1e-4));
}

TEST(CurlRemoval, IsExactAndValidForEveryDegree) {
  const TriangleMesh mesh =
      shapes::joined(shapes::blob(2), shapes::keeping(shapes::torus(14, 8), [](const Vec3& p) { return p.x() < 1; }));
  for (int n = 1; n <= 8; ++n) {
    CurlRemovalReport report;
    EXPECT_TRUE(has_no_curl(mesh, remove_curl(mesh, smoothest_rosy(mesh, {.n = n}), {}, &report)));
    EXPECT_EQ(report.valid, n > 2);
  }
}

TEST(CurlRemoval, HandlesFieldsWithoutSymmetry) {
  const TriangleMesh mesh = shapes::blob(2);
  shapes::Random random(7);
  for (const int n : {2, 4, 5, 7}) {
    const DirectionalField rosy = smoothest_rosy(mesh, {.n = n});
    const DirectionalField noise = shapes::random_field(mesh, n, random);
    std::vector<Vec3> vectors(rosy.vectors.size());
    for (std::size_t i = 0; i < vectors.size(); ++i) vectors[i] = 50 * (rosy.vectors[i] + 0.1 * noise.vectors[i]);
    const DirectionalField closed = remove_curl(mesh, principal_matching(mesh, n, vectors));
    EXPECT_TRUE(has_no_curl(mesh, closed));
    EXPECT_EQ(std::ssize(field_modes(mesh, closed)), n / 2 + 1);
  }
}

TEST(CurlRemoval, ReturnsAFinishedFieldUnchanged) {
  const TriangleMesh mesh = shapes::blob(2);
  const DirectionalField closed = remove_curl(mesh, smoothest_rosy(mesh));
  EXPECT_EQ(remove_curl(mesh, closed).vectors.data(), closed.vectors.data());
}

TEST(CurlRemoval, KeepsACurvedBoundaryAnIsoline) {
  const TriangleMesh cap = shapes::keeping(shapes::globe(24, 14), [](const Vec3& p) { return p.z() > 0.2; });
  for (const int n : {3, 4, 6}) {
    CurlRemovalReport report;
    const DirectionalField field = remove_curl(cap, smoothest_rosy(cap, {.n = n, .align_boundary = true}), {}, &report);
    EXPECT_TRUE(report.valid);
    EXPECT_EQ(field.locks.size(), 24U);
    EXPECT_LT(lock_error(field), 1e-10);
  }
}

TEST(CurlRemoval, CollapsesNoEdgeOfAnAlignedLShapedPlate) {
  const TriangleMesh mesh = shapes::keeping(shapes::plate(8), [](const Vec3& p) { return p.x() < 0.5 || p.y() < 0.5; });
  const Mode map = field_mode(mesh, remove_curl(mesh, smoothest_rosy(mesh, {.align_boundary = true})), 1);
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    EXPECT_NEAR(std::abs(map.form[face_of(h)][h % 3]), mesh.edge(h).norm(), 1e-10);
}

TEST(CurlRemoval, ReleasesOneOfTwoConstraintsThatContradictEachOther) {
  const TriangleMesh mesh = shapes::plate(6);
  const int h = mesh.outgoing(24);
  const Vec3 along = mesh.edge(h).normalized();
  const Vec3 across = Vec3::UnitZ().cross(along);
  const std::vector<Constraint> constraints{{face_of(h), across + 0.2 * along},
                                            {face_of(mesh.twin(h)), across - 0.2 * along}};
  for (const int n : {3, 4, 6}) {
    CurlRemovalReport report;
    const DirectionalField field =
        remove_curl(mesh, smoothest_rosy(mesh, {.n = n, .constraints = constraints}), {}, &report);
    EXPECT_TRUE(report.valid);
    EXPECT_EQ(report.released_locks, 1);
    EXPECT_LT(lock_error(field), 1e-10);
    for (const Vec3& vector : field.vectors) EXPECT_GT(vector.norm(), 0.5);
  }
}

TEST(CurlRemoval, ReleasesOneOfThemForVectorsAndLinesToo) {
  const TriangleMesh mesh = shapes::plate(6);
  const int h = mesh.outgoing(24);
  const Vec3 along = mesh.edge(h).normalized();
  const Vec3 across = Vec3::UnitZ().cross(along);
  for (const int n : {1, 2}) {
    for (const double lean : {-0.2, -0.5, -0.01, 0.0}) {
      const std::vector<Constraint> constraints{{face_of(h), across + 0.2 * along},
                                                {face_of(mesh.twin(h)), across + lean * along}};
      CurlRemovalReport report;
      const DirectionalField field =
          remove_curl(mesh, smoothest_rosy(mesh, {.n = n, .constraints = constraints}), {}, &report);
      EXPECT_EQ(report.released_locks, 1) << n << " " << lean;
      EXPECT_LT(lock_error(field), 1e-10);
      for (const Vec3& vector : field.vectors) EXPECT_GT(vector.norm(), 0.5);
    }
  }
}

TEST(CurlRemoval, KeepsNoVectorLockThatItHasCrushed) {
  const TriangleMesh mesh = shapes::blob(2);
  shapes::Random random(5);
  const DirectionalField noise = shapes::random_field(mesh, 1, random);
  std::vector<Constraint> constraints(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) constraints[f] = {f, noise.vectors[f]};
  for (const int n : {1, 2}) {
    const DirectionalField field = remove_curl(mesh, smoothest_rosy(mesh, {.n = n, .constraints = constraints}));
    EXPECT_GT(field.locks.size(), constraints.size() / 10);
    EXPECT_LT(lock_error(field), 1e-8);
    for (const Lock& lock : field.locks) EXPECT_GE(field.vector(lock.face, 0).norm(), 0.05);
  }
}

TEST(CurlRemoval, FindsAValidMapForAFieldThatVanishesInPlaces) {
  const TriangleMesh mesh = shapes::sphere(2);
  const DirectionalField smooth = smoothest_rosy(mesh, {});
  std::vector<Vec3> vectors(smooth.vectors.begin(), smooth.vectors.end());
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (mesh.barycentre(f).z() > 0.6) std::fill_n(&vectors[std::size_t{4} * f], 4, Vec3::Zero());
  }
  const DirectionalField given = principal_matching(mesh, 4, vectors);
  for (const Singularity& singularity : given.singularities) EXPECT_LT(mesh.position(singularity.vertex).z(), 0.6);
  CurlRemovalReport report;
  EXPECT_THAT(vertices_without_index(mesh, remove_curl(mesh, given, {}, &report)), testing::IsEmpty());
  EXPECT_TRUE(report.valid);
}

TEST(CurlRemoval, NeitherReversesNorShrinksAConstraintThatFollowsAWhirl) {
  const TriangleMesh mesh = shapes::sphere(2);
  std::vector<Constraint> constraints;
  // The middle face of each of the icosahedron's, so that no two touch.
  for (int f = 15; f < mesh.face_count(); f += 16) constraints.push_back({f, Vec3(1, 2, 3).cross(mesh.barycentre(f))});
  for (const int n : {1, 2}) {
    const DirectionalField field = remove_curl(mesh, smoothest_rosy(mesh, {.n = n, .constraints = constraints}));
    ASSERT_EQ(field.locks.size(), constraints.size());
    EXPECT_LT(lock_error(field), 1e-10);
    for (const Lock& lock : field.locks) EXPECT_GT(field.vector(lock.face, 0).norm(), 0.5);
  }
}

TEST(CurlRemoval, KeepsOrReleasesEachOfManyRandomConstraints) {
  const TriangleMesh mesh = shapes::blob(2);
  shapes::Random random(3);
  const DirectionalField noise = shapes::random_field(mesh, 1, random);
  std::vector<Constraint> constraints;
  for (int f = 0; f < mesh.face_count(); f += 5) constraints.push_back({f, noise.vector(f, 0)});
  for (const int n : {1, 3, 4, 6}) {
    CurlRemovalReport report;
    const DirectionalField field =
        remove_curl(mesh, smoothest_rosy(mesh, {.n = n, .constraints = constraints}), {}, &report);
    EXPECT_EQ(report.valid, n > 2);
    EXPECT_LT(report.released_locks, std::ssize(constraints) / 4);
    EXPECT_EQ(std::ssize(field.locks) + report.released_locks, std::ssize(constraints));
    EXPECT_LT(lock_error(field), 1e-8);
  }
}

TEST(PolyCurl, ReachesItsToleranceAndKeepsFramesInOrder) {
  const TriangleMesh mesh = shapes::blob(2);
  PolyCurlReport report;
  const DirectionalField field = reduce_polycurl(mesh, smoothest_rosy(mesh), {}, &report);
  EXPECT_TRUE(report.converged);
  EXPECT_LT(largest_jump(mesh, field), 1e-6);
  for (int f = 0; f < mesh.face_count(); ++f)
    EXPECT_GT(field.vector(f, 0).cross(field.vector(f, 1)).dot(mesh.normal(f)), 0.1);
  EXPECT_THAT(error_of([&] { return reduce_polycurl(mesh, smoothest_rosy(mesh, {.n = 6})); }), HasSubstr("N = 4"));
}

}  // namespace
}  // namespace subfield
