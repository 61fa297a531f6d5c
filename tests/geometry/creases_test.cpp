#include "subfield/geometry/mesh/creases.h"

#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/hodge.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/cones/cone_pairs.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/subdivision/field_corners.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

std::size_t crease_count(const TriangleMesh& mesh) { return features_of(mesh).creases.size(); }

MapQuality quality_of(const TriangleMesh& mesh, const DirectionalField& field) {
  return measure(mesh, comb(mesh, field), integrate(mesh, field));
}

/// The largest angle between the image of a crease and an axis of the map.
double isoline_error(const TriangleMesh& mesh, const DirectionalField& field) {
  EXPECT_TRUE(mesh.has_creases());
  double worst = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.is_crease(h)) worst = std::max(worst, lock_error(field, {face_of(h), mesh.edge(h), Lock::Kind::isoline}));
  }
  return worst;
}

void expect_valid_with_isolines(const TriangleMesh& cage, const DirectionalField& rosy) {
  CurlRemovalReport report;
  const DirectionalField field = remove_curl(cage, rosy, {}, &report);
  EXPECT_EQ(report.released_locks, 0);
  for (const int levels : {0, 1, 3}) {
    const auto [fine, fine_field] = subdivide(cage, field, {.levels = levels});
    EXPECT_TRUE(quality_of(fine, fine_field).valid()) << "level " << levels;
    EXPECT_LT(isoline_error(fine, fine_field), 1e-7) << "level " << levels;
  }
}

TEST(Creases, AVertexIsClassifiedByItsSharpEdges) {
  // In rows of five, with an edge from each vertex to the one above and to the right.
  const TriangleMesh mesh = with_features(shapes::plate(4), {.creases = {{5, 6}, {6, 7}, {0, 1}}, .corners = {18, 3}});
  EXPECT_EQ(mesh.kind(12), VertexKind::smooth);
  EXPECT_EQ(mesh.kind(6), VertexKind::crease);
  EXPECT_EQ(mesh.kind(1), VertexKind::crease);
  EXPECT_THAT(features_of(mesh).corners, testing::ElementsAre(3, 5, 7, 18));
  EXPECT_EQ(crease_count(mesh), 2);
}

TEST(Creases, AnEdgeOrVertexThatIsNotThereIsRefused) {
  EXPECT_THAT(error_of([] { with_features(shapes::plate(4), {.creases = {{0, 7}}}); }), HasSubstr("no edge"));
  EXPECT_THAT(error_of([] { with_features(shapes::plate(4), {.corners = {25}}); }), HasSubstr("vertex 25"));
}

TEST(Creases, ThresholdsFindABoxsEdgesAndASheetsCorners) {
  EXPECT_EQ(crease_count(tag_creases(shapes::box(3, 2, 1))), 12);
  EXPECT_EQ(tag_creases(shapes::box(3, 2, 1)).corners().size(), 8);
  EXPECT_FALSE(tag_creases(shapes::box(3, 2, 1), {.angle = 90}).has_features());
  EXPECT_THAT(features_of(tag_creases(shapes::plate(4))).corners, testing::ElementsAre(0, 4, 20, 24));
}

TEST(Creases, EachSharpEdgeLiesOnOneLine) {
  shapes::Random random(3);
  const TriangleMesh mesh = shapes::with_random_features(shapes::perforated_plate(3), 0.3, random);
  std::vector<int> visits(mesh.halfedge_count(), 0);
  for (const SharpLine& line : sharp_lines(mesh)) {
    EXPECT_EQ(mesh.kind(mesh.head(line.halfedges.back())) != VertexKind::corner, line.is_loop);
    for (const int h : line.halfedges) ++visits[mesh.owns_edge(h) ? h : mesh.twin(h)];
  }
  for (int h = 0; h < mesh.halfedge_count(); ++h) EXPECT_EQ(visits[h], int{mesh.is_sharp(h) && mesh.owns_edge(h)});
}

TEST(FeatureLines, FacetsOfARoundShapeAreNotCreasesButAHexagonsEdgesAre) {
  EXPECT_EQ(crease_count(tag_creases(shapes::cylinder(1, 3, 8))), 3 * 8);
  const TriangleMesh round = tag_feature_lines(shapes::cylinder(1, 3, 8));
  EXPECT_EQ(crease_count(round), 2 * 8);
  EXPECT_TRUE(round.corners().empty());
  EXPECT_EQ(crease_count(tag_feature_lines(shapes::cylinder(1, 3, 6))), 3 * 6);
  EXPECT_FALSE(tag_feature_lines(shapes::globe(8, 5)).has_features());
}

TEST(FeatureLines, NoiseIsNoCreaseAndHidesNone) {
  shapes::Random random(5);
  const TriangleMesh scan = shapes::scrambled(shapes::blob(4), 0.45, random);
  ASSERT_GT(crease_count(tag_creases(scan)), 500);
  EXPECT_EQ(crease_count(tag_feature_lines(scan)), 0);
  const TriangleMesh dense_box = subdivide(tag_creases(shapes::box(1, 1, 1)), {.levels = 4});
  EXPECT_EQ(crease_count(tag_feature_lines(shapes::scrambled(dense_box, 0.03, random))), 12 * 16);
}

TEST(FeatureLines, AShallowEdgeBetweenFlatFacesAndTheTipOfAConeAreKept) {
  const TriangleMesh pencil = tag_feature_lines(shapes::revolved({{0, 0}, {1, 0}, {1, 4}, {0, 5.8}}, 24));
  EXPECT_EQ(crease_count(pencil), 2 * 24);  // The second ring bends by 29 degrees.
  EXPECT_THAT(features_of(pencil).corners, testing::ElementsAre(pencil.vertex_count() - 1));
}

TEST(CreasedSubdivision, ACreaseIsACubicSplineAndACornerStays) {
  const TriangleMesh cage = tag_creases(shapes::revolved({{0, 0}, {1, 0}, {0, 2}}, 12));
  const TriangleMesh fine = subdivide(with_features(cage, {features_of(cage).creases, {13}}), {.levels = 1});
  EXPECT_EQ(crease_count(fine), 24);
  EXPECT_TRUE(fine.position(1).isApprox(Vec3(0.75 + 0.25 * std::cos(pi / 6), 0, 0), 1e-15));
  EXPECT_EQ(fine.position(13), Vec3(0, 0, 2));
}

TEST(CreasedSubdivision, EachSideOfACreaseKeepsItsOwnField) {
  const TriangleMesh box = tag_creases(shapes::box(3, 2, 1));
  const auto along_side = [](const Vec3& normal) -> Vec3 { return normal.cross(Vec3(1, 2, 4)); };
  Buffer<Vec3> vectors;
  for (int f = 0; f < box.face_count(); ++f) vectors.push_back(along_side(box.normal(f)));
  const auto [fine, field] = subdivide(box, principal_matching(box, 1, vectors), {.levels = 3});
  for (int f = 0; f < fine.face_count(); ++f)
    EXPECT_LT((field.vector(f, 0) - along_side(fine.normal(f))).norm(), 1e-11);
}

TEST(CreasedSubdivision, TheHodgePartsStayOrthogonalOnTheFineMesh) {
  shapes::Random random(9);
  const TriangleMesh cage = shapes::with_random_features(shapes::torus(10, 6), 0.25, random);
  const TriangleMesh fine = subdivide(cage, {.levels = 2});
  const SubdivisionMatrices s = subdivision_matrices(cage, 2);
  const HodgeDecomposition hodge(cage, restricted_masses(fine, s));
  const HodgeParts parts = hodge.decompose(cover_form(cage, shapes::random_field(cage, 1, random)));
  const Eigen::VectorXd exact = s.halfedge_forms * parts.exact;
  EXPECT_EQ(hodge.harmonic_basis().cols(), 2);
  EXPECT_LT((curl_operator(fine) * exact).norm(), 1e-12);
  EXPECT_LT(std::abs(exact.dot(halfedge_mass(fine) * (s.halfedge_forms * parts.coexact))), 1e-11);
  EXPECT_GT(std::min(exact.norm(), parts.coexact.norm()), 0.1);
}

TEST(HeldCreases, AreIsolinesAtEveryLevelEvenInASharpWedge) {
  const auto wedge = [](const Vec3& p) { return Vec3(6 * p.x(), p.y(), p.z()); };
  for (const TriangleMesh& part : {shapes::mapped(shapes::cylinder(1, 2, 3), wedge), shapes::cylinder(1, 3, 20),
                                   shapes::revolved({{0, 0}, {1, 0}, {0, 1}}, 4)}) {
    const TriangleMesh cage = fit_cage(tag_creases(part), {.faces = 400}).mesh;
    expect_valid_with_isolines(cage, smoothest_rosy(cage, {.align_features = true}));
  }
}

TEST(HeldCreases, AFaceBetweenThreeOfThemIsSplitToCarryACone) {
  const RosyOptions options{.align_features = true};
  const TriangleMesh cage = split_crowded_faces(tag_creases(shapes::tetrahedron()), options);
  EXPECT_EQ(cage.face_count(), 12);
  expect_valid_with_isolines(cage, smoothest_rosy(cage, options));
  EXPECT_EQ(split_crowded_faces(tag_creases(shapes::box(1, 2, 3)), options).face_count(), 12);
}

TEST(HeldCreases, ALineThatTurnsInThePlaneMakesCornersOfTheFieldOnly) {
  // The caps have one inner vertex, which cannot carry four cones, so the rims must turn.
  const TriangleMesh cage = tag_creases(shapes::cylinder(1, 1, 12));
  const DirectionalField rosy = smoothest_rosy(cage, {.align_features = true});
  EXPECT_TRUE(cage.corners().empty());
  EXPECT_GE(field_corners(cage, remove_curl(cage, rosy)).size(), 4);
  expect_valid_with_isolines(cage, rosy);
}

TEST(ConePairs, ATorusWithATwistedFieldGetsTwoPairsAndAValidMap) {
  const TriangleMesh torus = shapes::torus(32, 14);
  Buffer<Vec3> vectors;
  for (int f = 0; f < torus.face_count(); ++f) {
    const Vec3 place = torus.barycentre(f);
    const Vec3 around = Vec3::UnitZ().cross(place).cross(torus.normal(f)).normalized();
    for (int k = 0; k < 4; ++k)
      vectors.push_back(Eigen::AngleAxisd((std::atan2(place.y(), place.x()) + 2 * pi * k) / 4, torus.normal(f)) *
                        around);
  }
  const DirectionalField twisted = principal_matching(torus, 4, vectors);
  ASSERT_EQ(twisted_tori(torus, twisted).size(), 1);
  const DirectionalField field = remove_curl(torus, twisted);
  EXPECT_EQ(field.singularities.size(), 4);
  EXPECT_TRUE(quality_of(torus, field).valid());
  EXPECT_LT(quality_of(torus, field).distortion_mean, 1.35);
}

TEST(ConformalScale, AnAnnulusMeetsItsDistortionGoalWithoutNewCones) {
  std::vector<Complex> rings(17);
  for (int i = 0; i < std::ssize(rings); ++i) rings[i] = std::pow(10, i / 16.0);
  const TriangleMesh cage = shapes::revolved(rings, 48);
  const DirectionalField rosy = smoothest_rosy(cage, {.align_automatically = true});
  ASSERT_GT(quality_of(cage, remove_curl(cage, rosy)).distortion_mean, 1.25);
  const DirectionalField field = remove_curl(cage, rosy, {.distortion_goal = 1.2});
  EXPECT_LT(quality_of(cage, field).distortion_mean, 1.2);
  EXPECT_EQ(field.singularities, rosy.singularities);
}

}  // namespace
}  // namespace subfield
