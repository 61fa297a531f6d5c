#include "subfield/geometry/jobs/unwrap.h"

#include "subfield/geometry/cones/cone_lattice.h"
#include "subfield/geometry/cones/strain_model.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/rosy/rosy.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

MapQuality quality_of_map(const SeamlessMap& result) { return measure(result.mesh, result.field, result.uv); }

double distortion_of_smoothest_field(const TriangleMesh& mesh) {
  const DirectionalField field = remove_curl(mesh, smoothest_rosy(mesh));
  return measure(mesh, field, integrate(mesh, field)).distortion_mean;
}

TEST(StrainModel, AsksNoStrainForAFieldThatOnlyTurnsSingleFaces) {
  const TriangleMesh mesh = shapes::blob(1);
  const StrainModel model(mesh);
  Eigen::VectorXd turns(model.edges().size());
  const auto angle = [](int h) { return 0.1 * std::sin(face_of(h)); };
  for (int e = 0; e < turns.size(); ++e) turns[e] = angle(mesh.twin(model.edges()[e])) - angle(model.edges()[e]);
  const StrainModel::Response response = model.respond(turns);
  EXPECT_LT(response.stresses.dot(turns), 1e-6);
  for (int h = 3; h < mesh.halfedge_count(); h += 3)
    EXPECT_NEAR(response.rotations[face_of(h)] + angle(h), response.rotations[0] + angle(0), 1e-4);

  // A turn on one edge moves curvature from one end to the other, which no rotation undoes.
  const Eigen::VectorXd dipole = Eigen::VectorXd::Unit(turns.size(), 0);
  EXPECT_GT(model.respond(dipole).stresses.dot(dipole), 1e-4);
}

TEST(ConeLattice, FindsTheNearestIntegersThatKeepTheSumAndTheRanges) {
  ConeLattice lattice{.sites = std::vector<ConeLattice::Site>(4, {0, -3, 3}),
                      .is_closed = true,
                      .quadratic = Eigen::Vector4d(0, 1, 1, 1).asDiagonal(),
                      .linear = -Eigen::Vector4d(0, 1.8, -0.9, 0.2),
                      .cone_price = 1e-3};
  EXPECT_EQ(round_greedily(lattice), Eigen::Vector4i(-1, 2, -1, 0));
  EXPECT_EQ(improve_by_pairs(lattice, Eigen::Vector4i::Zero()), Eigen::Vector4i(-1, 2, -1, 0));
  lattice.sites[1].most = 1;
  EXPECT_EQ(round_greedily(lattice), Eigen::Vector4i(0, 1, -1, 0));
  lattice.cone_price = 10;
  EXPECT_EQ(improve_by_pairs(lattice, Eigen::Vector4i(0, 1, -1, 0)), Eigen::Vector4i::Zero());
}

TEST(Unwrap, PutsTheConesOfACadExportWhereItsFacesCanCarryThem) {
  const TriangleMesh spool = shapes::revolved({{0, 0}, {1, 0}, {1, 0.2}, {0.4, 0.2}, {0.4, 1}, {0, 1}}, 64);
  for (const TriangleMesh& part : {shapes::cylinder(1, 3, 200), spool}) {
    EXPECT_GT(distortion_of_smoothest_field(part), 1.5);
    const SeamlessMap result = unwrap(tag_feature_lines(part));
    EXPECT_TRUE(same_elements(result.mesh.faces(), part.faces()));
    EXPECT_TRUE(quality_of_map(result).valid());
    EXPECT_LT(quality_of_map(result).distortion_mean, 1.3);
  }
}

TEST(Unwrap, IsNoWorseThanTheSmoothestFieldAtAnyScale) {
  for (const TriangleMesh& mesh : {shapes::blob(3), shapes::blob(5), shapes::torus(40, 16)}) {
    const double distortion = quality_of_map(unwrap(mesh)).distortion_mean;
    EXPECT_LE(distortion, distortion_of_smoothest_field(mesh));
    for (const double scale : {0x1p-20, 0x1p20}) {
      const TriangleMesh scaled = shapes::mapped(mesh, [&](const Vec3& p) -> Vec3 { return scale * p; });
      EXPECT_NEAR(quality_of_map(unwrap(scaled)).distortion_mean, distortion, 1e-6);
    }
  }
}

TEST(Unwrap, GivesNeedlesAndCapsTheirTrueShapes) {
  const TriangleMesh blob = shapes::blob(4);
  for (const Vec3& weights : {Vec3(1 - 2e-5, 1e-5, 1e-5), Vec3(0.5, 0.5 - 1e-5, 1e-5)}) {
    SplitMesh split(blob);
    std::vector<int> faces;
    for (int f = 0; f < blob.face_count(); f += 7) faces.push_back(f);
    split.split_faces(faces);
    std::vector<Vec3> points(split.mesh.positions().begin(), split.mesh.positions().end());
    for (int v = blob.vertex_count(); v < split.mesh.vertex_count(); ++v) {
      const int h = 3 * split.parents[face_of(split.mesh.outgoing(v))];
      points[v] = weights[0] * blob.corner(h) + weights[1] * blob.corner(h + 1) + weights[2] * blob.corner(h + 2);
    }
    for (const int times : {1, 2}) {
      const MapQuality quality = quality_of_map(unwrap(shapes::quartered({points, split.mesh.faces()}, times)));
      EXPECT_TRUE(quality.valid());
      EXPECT_LT(quality.distortion_max, 5);
    }
  }
}

TEST(Unwrap, FollowsTheEdgesOfABoxByItself) {
  const SeamlessMap result = unwrap(tag_feature_lines(shapes::box(1, 2, 3)));
  EXPECT_LT(quality_of_map(result).distortion_max, 1 + 1e-6);
  EXPECT_EQ(features_of(result.mesh).creases.size(), 12);
  for (int h = 0; h < result.mesh.halfedge_count(); ++h)
    EXPECT_EQ(runs_along_axis(edge_image(result.uv, h)), result.mesh.is_crease(h));
}

TEST(Unwrap, MeetsHardConstraintsOnTheMeshsOwnFaces) {
  const TriangleMesh mesh = shapes::blob(5);
  std::vector<Constraint> constraints;
  for (const int f : {5, 6, 7, 4000, 15'000}) constraints.push_back({f, Vec3(1, 2, 0.5)});
  for (const int n : {3, 4}) {
    const SeamlessMap result = unwrap(mesh, {.n = n, .constraints = constraints});
    EXPECT_TRUE(quality_of_map(result).valid());
    EXPECT_LT(quality_of_map(result).distortion_max, 5);
    for (const Constraint& constraint : constraints) {
      const Vec3 normal = mesh.normal(constraint.face);
      const Vec3 tangent = constraint.direction - constraint.direction.dot(normal) * normal;
      EXPECT_LT(lock_error(result.field, {constraint.face, tangent.normalized()}), lock_tolerance);
    }
  }
}

TEST(Unwrap, GivesAnIntegerGridMapOfTheCountAskedFor) {
  const SeamlessMap result = unwrap(shapes::blob(5), {.cells = 1000});
  EXPECT_TRUE(quality_of_map(result).valid());
  EXPECT_LT(integer_error(result.mesh, result.field.singularities, {}, result.uv), integer_tolerance);
  EXPECT_NEAR(map_area(result.uv), 1000, 50);
}

TEST(Unwrap, RefusesOptionsThatNoMapCanMeet) {
  EXPECT_THAT(error_of([] { unwrap(shapes::blob(1), {.n = 2}); }), HasSubstr("3 or more"));
  EXPECT_THAT(error_of([] { unwrap(shapes::blob(1), {.n = 6, .cells = 100}); }), HasSubstr("N = 4"));
  EXPECT_THAT(error_of([] { unwrap(shapes::blob(5), {.constraints = {{-1, Vec3::UnitX()}}}); }), HasSubstr("face -1"));
}

}  // namespace
}  // namespace subfield
