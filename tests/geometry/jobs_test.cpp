#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/param.h"
#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/jobs/unwrap.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Not;

struct Listener {
  Observer observer() {
    return {[this](const std::string& line) { notes.push_back(line); },
            [this](const std::string& line) { warnings.push_back(line); }};
  }

  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

TEST(Certificate, HoldsUnlessAClaimOfAnyOfItsResultsIsFalse) {
  Certificate certificate;
  EXPECT_TRUE(certificate.empty() && certificate.holds());
  certificate &= certify(MapQuality(), 1e-12);
  EXPECT_TRUE(!certificate.empty() && certificate.holds());
  certificate &= certify(MapQuality(), 1e-6);
  certificate &= certify(MapQuality(), 0);
  EXPECT_EQ(certificate.fault(), "the map is not on the integer grid");
  EXPECT_FALSE(certify(MapQuality(), std::nan("")).holds());
  EXPECT_FALSE(certify(MapQuality{.wrong_cones = 1}).holds());
  EXPECT_FALSE(certify(QuadQuality{.manifold = true, .same_topology = true, .inverted_quads = 1}).holds());
}

TEST(Attempts, KeepTheBestAndTellOnlyOfThat) {
  Listener listener;
  const Observer observer = listener.observer();
  Attempts<int> attempts(observer, [](int faults) { return Attempts<int>::Shortfall{1.0 * faults}; });
  for (const int faults : {5, 2, -1, 7}) {
    attempts.make([&](const Observer& own) {
      own.warn(std::to_string(faults));
      if (faults < 0) throw SolverError("it broke down");
      return faults;
    });
  }
  EXPECT_THAT(listener.warnings, IsEmpty());
  EXPECT_EQ(attempts.keep(), 2);
  EXPECT_THAT(listener.warnings, ElementsAre("2"));
}

TEST(Attempts, FailOnlyIfAllDo) {
  const Observer observer;
  Attempts<int> attempts(observer, [](int) { return Attempts<int>::Shortfall{}; });
  attempts.make([](const Observer&) -> int { throw InputError("no such face"); });
  EXPECT_TRUE(attempts.was_refused());
  EXPECT_THROW(attempts.keep(), InputError);
}

TEST(Param, OnAGoodCageIsTheStepsOfThePaper) {
  const TriangleMesh cage = shapes::blob(3);
  const auto [fine, fine_field] = subdivide(cage, remove_curl(cage, smoothest_rosy(cage)), {.levels = 2});
  Listener listener;
  const auto [mesh, field, uv] = param(cage, {.levels = 2}, listener.observer());
  EXPECT_TRUE(same_elements(mesh.positions(), fine.positions()));
  EXPECT_TRUE(same_elements(uv, integrate(fine, fine_field)));
  EXPECT_THAT(listener.notes, Not(Contains(HasSubstr("--fit"))));
}

TEST(Param, FitsWhereTheMeshIsNoGoodCage) {
  // The first shrinks, which shows only in the attempt. The faces of the second are thin.
  for (const TriangleMesh& part : {shapes::box(1, 1, 1), shapes::cylinder(1, 8, 40)}) {
    Listener listener;
    const SeamlessMap map = param(part, {.levels = 1}, listener.observer());
    EXPECT_TRUE(same_elements(map.uv, param(part, {.fit = Fit::always, .levels = 1}).uv));
    EXPECT_TRUE(map.certificate().holds());
    EXPECT_THAT(map.usability.value().flaws({}), IsEmpty());
    EXPECT_THAT(listener.notes, Contains(HasSubstr("chose --fit")));
    EXPECT_THAT(listener.warnings, IsEmpty());
  }
}

/// A cube whose first face has a vertex that overhangs one of its edges by a hair.
TriangleMesh cube_with_sliver(double along, double hair) {
  const TriangleMesh cube = tag_creases(shapes::box(1, 1, 1));
  const int h = cube.is_crease(0) ? 0 : 1;
  std::vector<Vec3> points(cube.positions().begin(), cube.positions().end());
  points.emplace_back(cube.corner(h) + along * cube.edge(h) + hair * cube.edge(prev(h)));
  std::vector<Face> faces(cube.faces().begin() + 1, cube.faces().end());
  for (const int side : {0, 1, 2}) faces.push_back({cube.tail(side), cube.head(side), cube.vertex_count()});
  return {points, faces};
}

TEST(Param, KeepsTheCreasesOfAPartWithASliver) {
  for (const double along : {0.3, 0.45, 0.6}) {
    const SeamlessMap map = param(cube_with_sliver(along, 1e-9), {.levels = 1});
    EXPECT_TRUE(map.certificate().holds());
    EXPECT_THAT(map.usability.value().flaws({}), IsEmpty());
    EXPECT_NEAR(crease_length(map.mesh), 12, 1e-6);
  }
}

TEST(Param, TakesTheMeshAsTheCageIfItIsToldTo) {
  const TriangleMesh box = shapes::box(1, 1, 1);
  Listener listener;
  EXPECT_EQ(param(box, {.fit = Fit::never}, listener.observer()).mesh.face_count(), 12 * 64);
  EXPECT_THAT(listener.warnings, ElementsAre(HasSubstr("far from the input")));
  EXPECT_EQ(param(box, {.levels = 0}).mesh.face_count(), 12);
  const auto own_field = [](const Surface& cage, const Observer&) { return smoothest_rosy(cage.mesh); };
  EXPECT_EQ(param(box, {.field = own_field}).mesh.face_count(), 12 * 64);
}

TEST(Jobs, KeepTheCreasesThatAMeshHasAndElseFindThem) {
  const TriangleMesh box = shapes::box(1, 2, 3);
  const TriangleMesh one_corner = with_features(box, {.corners = {0}});
  const UnwrapOptions along_creases{.align = Alignment{.creases = true}};
  EXPECT_EQ(features_of(unwrap(box, along_creases).mesh).creases.size(), 12U);
  EXPECT_FALSE(unwrap(one_corner, along_creases).mesh.has_creases());
}

TEST(QuadsOnAScan, ComeFromTheScansOwnVerticesAtTheFirstAttempt) {
  const TriangleMesh scan = shapes::torus(900, 280);
  Listener listener;
  const QuadResult quads = make_quads(scan, {.quads = 2000, .symmetry = Symmetry::off}, listener.observer());
  EXPECT_THAT(listener.notes, Not(Contains(HasSubstr("trying again"))));
  ASSERT_TRUE(quads.map.is_decimated());
  for (int v = 0; v < quads.map.mesh.vertex_count(); ++v)
    ASSERT_EQ(quads.map.mesh.position(v), scan.position(quads.map.original_vertices[v]));
  EXPECT_TRUE(measure(quads, scan).sound());
  EXPECT_NEAR(static_cast<double>(quads.faces.size()), 2000, 200);
}

TEST(QuadsOnACage, AreChosenForALightMeshAndForAScanWithSharpLines) {
  for (const TriangleMesh& mesh : {shapes::torus(90, 28), with_features(shapes::torus(900, 280), {.corners = {0}})}) {
    Listener listener;
    const QuadResult quads = make_quads(mesh, {.quads = 2000}, listener.observer());
    EXPECT_THAT(listener.notes, Not(Contains(HasSubstr("trying again"))));
    EXPECT_FALSE(quads.map.is_decimated());
    EXPECT_TRUE(quads.certificate().holds());
  }
}

}  // namespace
}  // namespace subfield
