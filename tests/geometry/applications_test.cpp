#include "subfield/geometry/applications/advection.h"
#include "subfield/geometry/applications/design.h"
#include "subfield/geometry/applications/emd.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

using Kind = BasisOptions::Kind;

Eigen::VectorXd bump(const SubdivisionSurface& surface, const Vec3& centre, double width = 0.1) {
  return shapes::sampled_function(
      surface.fine, [&](const Vec3& p) { return std::exp(-(p - centre).squaredNorm() / (width * width)); });
}

double distance(const SubdivisionSurface& surface, const Vec3& from, const Vec3& to, Kind kind = Kind::full) {
  const Transport transport = earth_movers_distance(surface, bump(surface, from), bump(surface, to), {{kind}});
  EXPECT_TRUE(transport.converged);
  return transport.distance;
}

TEST(Design, HoldsItsConstraintsAndBeatsCoarseFemOnTheFineMesh) {
  for (const TriangleMesh& cage : {shapes::blob(2), shapes::torus(14, 7),
                                   shapes::keeping(shapes::blob(2), [](const Vec3& p) { return p.z() > -0.4; })}) {
    const TriangleMesh fine = subdivide(cage);
    const SubdivisionMatrices s = subdivision_matrices(cage, 3);
    const std::vector<Constraint> constraints{{3, {1, 0, 0.2}}, {75, {0, 2, 0.3}}, {140, {-1, 0.5, 1}}};
    const auto fine_energy = [&](const Masses& masses) {
      const DesignedField designed = design_field(cage, masses, constraints);
      EXPECT_LT(designed.constraint_error, 1e-13);
      const Eigen::VectorXd form = s.halfedge_forms * cover_form(cage, designed.field);
      return form.dot(hodge_laplacian(fine) * form);
    };
    EXPECT_LT(fine_energy(restricted_masses(fine, s)), fine_energy(fem_masses(cage)));
  }
}

TEST(Design, IsStationaryAndAHeavyWeightIsNearlyHard) {
  const TriangleMesh cage = shapes::blob(1);
  const auto designed = [&](std::optional<double> weight) {
    return cover_form(
        cage,
        design_field(cage, fem_masses(cage), std::vector<Constraint>{{0, {1, 0, 0}}, {40, {0, 1, 1}, weight}}).field);
  };
  Eigen::VectorXd gradient = hodge_laplacian(cage) * designed({});
  const double pull = gradient.norm();
  gradient.segment<2>(0).setZero();
  gradient.segment<2>(80).setZero();
  EXPECT_LT(gradient.norm(), 1e-7 * pull);
  EXPECT_LT((designed(1e8) - designed({})).norm(), 1e-6);
  EXPECT_GT((designed(0.1) - designed({})).norm(), 1e-2);
}

TEST(Emd, OfNarrowBumpsOnASphereIsTheirGeodesicDistance) {
  const SubdivisionSurface surface = subdivision_surface(shapes::sphere(3), 2);
  const double geodesic = surface.fine.position(0).norm() * pi / 2;
  const double full = distance(surface, Vec3::UnitX(), Vec3::UnitY());
  EXPECT_NEAR(full / geodesic, 1, 0.01);
  for (const Kind kind : {Kind::shm, Kind::spectral})
    EXPECT_THAT(distance(surface, Vec3::UnitX(), Vec3::UnitY(), kind) / full,
                testing::AllOf(testing::Gt(0.999), testing::Lt(1.1)));
}

TEST(Emd, OnATorusTakesTheShortWayRound) {
  // Along the inner equator. Without the harmonic part, a quarter of the mass would go the long way.
  const SubdivisionSurface surface = subdivision_surface(shapes::torus(40, 20), 2);
  for (const Kind kind : {Kind::full, Kind::shm})
    EXPECT_NEAR(distance(surface, {0.6, 0, 0}, {0, 0.6, 0}, kind) / (0.6 * pi / 2), 1, 0.04);
}

TEST(Emd, IsSymmetricAndMeetsTheTriangleInequality) {
  const SubdivisionSurface surface = subdivision_surface(shapes::sphere(2), 2);
  const Vec3 a = Vec3::UnitX();
  const Vec3 b = Vec3(1, 2, 1).normalized();
  const Vec3 c = -Vec3::UnitZ();
  EXPECT_NEAR(distance(surface, a, b, Kind::shm), distance(surface, b, a, Kind::shm), 1e-12);
  EXPECT_LT(distance(surface, a, c, Kind::shm),
            distance(surface, a, b, Kind::shm) + distance(surface, b, c, Kind::shm));
  EXPECT_EQ(distance(surface, a, a), 0);
}

TEST(Emd, FlowsFromSourceToTargetAndNotThroughTheBoundary) {
  const SubdivisionSurface surface = subdivision_surface(shapes::perforated_plate(2), 2);
  const TriangleMesh& mesh = surface.fine;
  const Transport transport =
      earth_movers_distance(surface, bump(surface, {0.25, 0.05, 0}), bump(surface, {0.25, 0.75, 0}));
  Vec3 moved = Vec3::Zero();
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    moved += transport.flow.vectors[face_of(h)] * mesh.area(face_of(h)) / 3;
    ASSERT_TRUE(mesh.twin(h) >= 0 || transport.flow.vectors[face_of(h)].cross(mesh.edge(h)).norm() < 1e-12);
  }
  EXPECT_NEAR(moved.y(), 0.68, 0.02);                  // The centre of mass moves so far.
  EXPECT_GT(transport.distance, moved.norm() * 1.01);  // The hole is in the way.
}

TEST(Emd, RefusesWhatIsNoPairOfDensities) {
  const SubdivisionSurface surface = subdivision_surface(shapes::joined(shapes::sphere(1), shapes::sphere(1)), 1);
  const Eigen::VectorXd left = bump(surface, Vec3::UnitX());
  EXPECT_THAT(error_of([&] { return earth_movers_distance(surface, -left, left); }), HasSubstr("negative"));
  EXPECT_THAT(error_of([&] { return earth_movers_distance(surface, left, 0 * left); }), HasSubstr("zero everywhere"));
  EXPECT_THAT(error_of([&] { return earth_movers_distance(surface, left, bump(surface, 4 * Vec3::UnitX())); }),
              HasSubstr("jump between components"));
}

TEST(Advection, ARotationCarriesAFunctionAlongTheFieldAndKeepsAConstant) {
  const SubdivisionSurface surface = subdivision_surface(shapes::sphere(2), 2);
  const DirectionalField spin =
      shapes::sampled_field(surface.fine, [](const Vec3& p) { return Vec3::UnitZ().cross(p); });
  const Eigen::VectorXd arrived = bump(surface, Vec3::UnitY(), 0.7);
  for (const Kind kind : {Kind::shm, Kind::spectral, Kind::full}) {
    for (const bool use_mass : {true, false}) {
      const AdvectionOptions options{pi / 2, 3, {kind}, use_mass};
      EXPECT_LT((advect(surface, spin, bump(surface, Vec3::UnitX(), 0.7), options).row(3).transpose() - arrived).norm(),
                0.02 * arrived.norm());
      EXPECT_TRUE(advect(surface, spin, Eigen::VectorXd::Ones(arrived.size()), options).isOnes(1e-10));
    }
  }
}

TEST(Advection, WhatEntersThroughTheBoundaryKeepsItsInitialValue) {
  const SubdivisionSurface surface = subdivision_surface(shapes::plate(8), 2);
  const DirectionalField wind = shapes::sampled_field(surface.fine, [](const Vec3&) { return Vec3::UnitX(); });
  const auto ramp = [&](double shift) {
    return shapes::sampled_function(surface.fine, [&](const Vec3& p) { return std::clamp(p.x() - shift, 0.0, 1.0); });
  };
  for (const Kind kind : {Kind::shm, Kind::spectral, Kind::full}) {
    for (const double time : {0.5, -0.5, 20.0}) {
      const Eigen::VectorXd miss = advect(surface, wind, ramp(0), {time, 1, {kind}}).row(1).transpose() - ramp(time);
      EXPECT_LT(miss.norm(), 0.05 * ramp(0).norm()) << "at time " << time;
    }
    EXPECT_TRUE(advect(surface, wind, Eigen::VectorXd::Ones(ramp(0).size()), {1, 2, {kind}}).isOnes(1e-10));
  }
}

TEST(Advection, ARotationAlongTheBoundaryIsReversible) {
  const SubdivisionSurface surface =
      subdivision_surface(shapes::keeping(shapes::globe(24, 12), [](const Vec3& p) { return p.z() > 0; }), 2);
  const DirectionalField spin =
      shapes::sampled_field(surface.fine, [](const Vec3& p) { return Vec3::UnitZ().cross(p); });
  const TimeSeries there = advect(surface, spin, bump(surface, Vec3::UnitX(), 0.7), {pi / 2, 1});
  EXPECT_FALSE(there.row(1).isApprox(there.row(0), 0.5));
  EXPECT_TRUE(advect(surface, spin, there.row(1), {-pi / 2, 1}).row(1).isApprox(there.row(0), 1e-10));
}

TEST(Advection, DoesNotDependOnTheNumberOfSteps) {
  const SubdivisionSurface surface = subdivision_surface(shapes::blob(1), 2);
  const DirectionalField field =
      shapes::sampled_field(surface.fine, [](const Vec3& p) { return Vec3(p.y(), 1, -p.x()); });
  const Eigen::VectorXd start = bump(surface, Vec3::UnitX(), 0.7);
  EXPECT_TRUE(advect(surface, field, start, {.steps = 1})
                  .row(1)
                  .isApprox(advect(surface, field, start, {.steps = 7}).row(7), 1e-12));
}

}  // namespace
}  // namespace subfield
