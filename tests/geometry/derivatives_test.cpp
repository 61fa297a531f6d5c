// Every derivative that is written by hand, against finite differences.

#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/integrability/distortion_energy.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/integrability/polycurl_energy.h"
#include "subfield/geometry/prolongation/distortion_wedge.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/subdivision/conformal_wedge.h"
#include "support/checks.h"
#include "support/finite_differences.h"
#include "support/shapes.h"

namespace subfield {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// With this step, fourth-order differences of numbers near 1 are good to about 1e-11, and second ones to 1e-7.
constexpr double difference_step = 1e-4;
constexpr double first_derivative_error = 1e-8;
constexpr double second_derivative_error = 1e-5;

Jacobian jacobian_of(const VectorXd& x) { return {{x[0], x[1]}, {x[2], x[3]}}; }

/// Sound and flipped faces under open barriers, sound ones under a closed barrier, and the two polar singularities.
std::vector<std::pair<double, VectorXd>> distortion_samples() {
  std::vector<std::pair<double, VectorXd>> samples{{0.3, Eigen::Vector4d(1.2, 0.3, 0, 0)},
                                                   {0.3, Eigen::Vector4d(0, 0, 0.2, -0.7)}};
  for (unsigned seed = 0; seed < 100; ++seed) {
    const VectorXd x = 1.5 * generic_vector(4, seed);
    for (const double epsilon : {0.3, 0.05}) samples.emplace_back(epsilon, x);
    if (jacobian_of(x).determinant() > 0.1) samples.emplace_back(1e-12, x);
  }
  return samples;
}

VectorXd eigenvalues_of(const MatrixXd& symmetric) {
  return dense_eigenpairs(symmetric, MatrixXd::Identity(symmetric.rows(), symmetric.cols())).values;
}

TEST(DistortionEnergy, HasItsGradientAndHessianOnSoundAndFlippedFaces) {
  int flipped = 0;
  for (const auto& [epsilon, x] : distortion_samples()) {
    const DistortionEnergy energy(epsilon);
    const auto value = [&](const VectorXd& at) { return energy.value(jacobian_of(at)); };
    const DistortionEnergy::Derivatives exact = energy.derivatives(jacobian_of(x));
    EXPECT_LT(relative_error(exact.gradient, numeric_gradient(value, x, difference_step)), first_derivative_error);
    EXPECT_LT(relative_error(exact.hessian.cartesian(jacobian_of(x)), numeric_hessian(value, x, difference_step)),
              second_derivative_error);
    flipped += int{jacobian_of(x).determinant() < 0};
  }
  EXPECT_GT(flipped, 50);
}

TEST(DistortionEnergy, ItsNewtonModelIsExactWhereItIsConvexAndElseHasTheAbsoluteEigenvalues) {
  constexpr double least_curvature = 0.05;
  int convex = 0;
  int indefinite = 0;
  for (const auto& [epsilon, x] : distortion_samples()) {
    const DistortionEnergy energy(epsilon);
    const DistortionEnergy::Derivatives exact = energy.derivatives(jacobian_of(x));
    const MatrixXd hessian = exact.hessian.cartesian(jacobian_of(x));
    const FaceModel model = energy.model(jacobian_of(x));
    EXPECT_EQ(model.gradient, exact.gradient);

    const Eigenpairs pairs = dense_eigenpairs(hessian, MatrixXd::Identity(4, 4));
    const VectorXd positive = pairs.values.cwiseAbs().cwiseMax(least_curvature);
    EXPECT_LT(relative_error(model.hessian, pairs.vectors * positive.asDiagonal() * pairs.vectors.transpose()), 1e-12);
    convex += int{pairs.values[0] > least_curvature};
    indefinite += int{pairs.values[0] < 0};
  }
  EXPECT_GT(convex, 20);
  EXPECT_GT(indefinite, 20);
}

/// The target's squared distance and a quartic term: convex, so that its true Hessian serves as the model.
struct QuarticEnergy {
  static Eigen::Vector4d miss(const Jacobian& j) { return {j.a.real() - 1, j.a.imag(), j.b.real(), j.b.imag()}; }
  static double value(const Jacobian& j) { return miss(j).squaredNorm() + miss(j).array().pow(4).sum(); }
  static FaceModel model(const Jacobian& j) {
    const Eigen::Array4d m = miss(j);
    return {2 * m + 4 * m.cube(), (2 + 12 * m.square()).matrix().asDiagonal()};
  }
};

TEST(MapSystem, TakesNewtonsStepOnTheWholeEnergyAcrossSeamsAndUnderLocks) {
  const TriangleMesh mesh = shapes::blob(0);
  for (const std::vector<Constraint>& constraints : {std::vector<Constraint>(), {{3, {1, 2, 3}}}}) {
    const DirectionalField field = smoothest_rosy(mesh, {.constraints = constraints});
    ASSERT_EQ(field.locks.size(), constraints.size());
    MapSystem system(ClosedForms(mesh, field.matching, 4, 1), flat_triangles(mesh), relative_areas(mesh),
                     lock_constraints(mesh, field));
    const auto value = [&](const VectorXd& at) {
      const std::vector<Jacobian> jacobians = system.jacobians(at);
      double sum = system.penalty(jacobians);
      for (int f = 0; f < mesh.face_count(); ++f) sum += system.weight(f) * QuarticEnergy::value(jacobians[f]);
      return sum;
    };
    const VectorXd x = generic_vector(2 * system.basis().dimension);
    const std::vector<Jacobian> jacobians = system.jacobians(x);
    const MapSystem::Step step =
        system.newton_step(jacobians, [&](int f) { return QuarticEnergy::model(jacobians[f]); });

    constexpr double long_step = 0.1;  // The differences of a quartic are exact.
    const VectorXd gradient = numeric_gradient(value, x, long_step);
    EXPECT_NEAR(step.slope / gradient.dot(step.direction), 1, first_derivative_error);
    EXPECT_LT(relative_error(-numeric_hessian(value, x, long_step) * step.direction, gradient), first_derivative_error);
  }
}

TEST(PolyCurl, EdgeSlopesAreTheDerivativesOfTheResidualsInBothFaces) {
  constexpr double smoothness = 0.3;
  for (unsigned seed = 0; seed < 50; ++seed) {
    const VectorXd x = generic_vector(8, seed);
    const auto left = [&](const VectorXd& at) {
      return polycurl::FrameAtEdge(at.head<4>(), std::polar(1.0, 1.0 * seed));
    };
    const auto right = [&](const VectorXd& at) {
      return polycurl::FrameAtEdge(at.tail<4>(), std::polar(1.0, 2.0 * seed));
    };
    const auto residuals = [&](const VectorXd& at) -> VectorXd {
      return edge_residuals(left(at), right(at), smoothness);
    };
    MatrixXd slopes(polycurl::edge_term_count, 8);
    slopes << edge_slopes(left(x), right(x), smoothness), -edge_slopes(right(x), left(x), smoothness);
    const MatrixXd expected = numeric_jacobian(residuals, x, difference_step);
    for (int term = 0; term < polycurl::edge_term_count; ++term)
      EXPECT_LT(relative_error(slopes.row(term), expected.row(term)), first_derivative_error) << "term " << term;
  }
}

TEST(PolyCurl, ResidualsVanishUnderEveryMatchingButNotUnderAMirroredOne) {
  const auto residuals_against = [](const polycurl::Frame& other) {
    return polycurl::edge_residuals({{1, 0.2, -0.4, 0.9}, 1}, {other, 1}, 1);
  };
  EXPECT_LT(residuals_against({-0.4, 0.9, -1, -0.2}).norm(), 1e-15);
  EXPECT_LT(residuals_against({-1, -0.2, 0.4, -0.9}).norm(), 1e-15);
  polycurl::EdgeResiduals mirrored = residuals_against({-0.4, 0.9, 1, 0.2});
  EXPECT_GT(std::abs(std::exchange(mirrored[polycurl::component_quotient], 0)), 1);
  EXPECT_LT(mirrored.norm(), 1e-15);
}

TEST(PolyCurl, TheOrderBarrierHasItsGradientAndIsZeroAboveItsOnset) {
  const polycurl::Frame frame(1, 0.2, 0.7, 0.5);  // Of area 0.36.
  for (const double onset : {0.4, 0.7, 3.0}) {
    const auto value = [&](const VectorXd& at) { return polycurl::order_barrier(at, onset).value; };
    EXPECT_LT(
        relative_error(polycurl::order_barrier(frame, onset).gradient, numeric_gradient(value, frame, difference_step)),
        first_derivative_error);
  }
  EXPECT_EQ(polycurl::order_barrier(frame, 0.35).value, 0);
  EXPECT_TRUE(std::isinf(polycurl::order_barrier({1, 0, 1, -0.1}, 0.5).value));
}

/// On each face, the frame of the x and y axes.
VectorXd axis_frames(const TriangleMesh& plane) {
  VectorXd frames(4 * plane.face_count());
  for (int f = 0; f < plane.face_count(); ++f) {
    const FaceFrame basis(plane, f);
    frames.segment<4>(4 * f) << basis.x.x(), basis.y.x(), basis.x.y(), basis.y.y();
  }
  return frames;
}

TEST(PolyCurl, TheWholeEnergyHasItsGradientWithBarriersAndLocksAtWork) {
  constexpr double smoothness = 0.3;
  const TriangleMesh mesh = shapes::plate(2);
  const VectorXd start = axis_frames(mesh);
  polycurl::Energy energy(mesh, start, std::array{Lock{3, Vec3::UnitX()}});
  // Of a quarter of their first area, and so well inside the barrier.
  const VectorXd frames = 0.5 * start + 0.1 * generic_vector(start.size());
  const auto half_value = [&](const VectorXd& at) { return energy.value(at, smoothness) / 2; };
  EXPECT_LT(relative_error(energy.gauss_newton_step(frames, smoothness, 1e-3).gradient,
                           numeric_gradient(half_value, frames, difference_step)),
            first_derivative_error);
}

TEST(PolyCurl, TheGaussNewtonMatrixIsTheHessianWhereTheResidualsVanish) {
  constexpr double smoothness = 0.3;
  const TriangleMesh mesh = shapes::plate(2);
  const VectorXd solution = axis_frames(mesh);
  polycurl::Energy energy(mesh, solution, std::array{Lock{3, Vec3::UnitX()}});
  const auto half_value = [&](const VectorXd& at) { return energy.value(at, smoothness) / 2; };
  const MatrixXd hessian = numeric_hessian(half_value, solution, difference_step);
  for (unsigned seed = 0; seed < 5; ++seed) {
    const polycurl::Energy::Step step =
        energy.gauss_newton_step(solution + 1e-7 * generic_vector(solution.size(), seed), smoothness, 0);
    EXPECT_LT(relative_error(-hessian * step.direction, step.gradient), second_derivative_error);
  }
}

template <class Wedge>
void expect_exact_and_convex(const Star<Wedge>& star, Complex place) {
  const auto value = [&](const VectorXd& at) { return star.energy({at[0], at[1]}); };
  const PlaceModel exact = star.model(place);
  const VectorXd at = as_vector(place);
  EXPECT_NEAR(exact.energy, star.energy(place), 1e-12);
  EXPECT_LT(relative_error(exact.gradient, numeric_gradient(value, at, difference_step)), first_derivative_error);
  EXPECT_LT(relative_error(exact.hessian, numeric_hessian(value, at, difference_step)), second_derivative_error);
  EXPECT_GT(eigenvalues_of(exact.hessian)[0], 0);
}

Star<DistortionWedge> bent_star(int faces, double angle) {
  const auto in_space = [&](int i) { return Vec3(std::cos(angle * i), 1.3 * std::sin(angle * i), 0.2 * (i % 2)); };
  const auto in_plane = [&](int i) { return std::polar(2.0 + 0.3 * (i % 3), angle * i + 0.4); };
  Star<DistortionWedge> star;
  for (int i = 0; i < faces; ++i)
    star.wedges.push_back(DistortionWedge::of(in_space(i), in_space(i + 1), in_plane(i), in_plane(i + 1)));
  set_scale(star);
  return star;
}

TEST(Star, OfDistortionWedgesHasItsGradientAndHessianAndIsConvex) {
  expect_exact_and_convex(bent_star(6, pi / 3), {0.2, -0.1});
  expect_exact_and_convex(bent_star(3, 0.9), {0.2, -0.1});
}

TEST(Star, SettlesWhereItsEnergyIsLeastInThePlaneOrOnALine) {
  const Star<DistortionWedge> star = bent_star(6, pi / 3);
  const Settling settling{.most_steps = 20, .lengths = {.longest = 1, .shortest = 1e-3}};
  const Complex start(0.8, -0.5);
  EXPECT_LT(star.model(star.settle(start, 0, settling)).gradient.norm(), 1e-6);
  const Complex line(1, 2);
  const Complex on_line = star.settle(start, line, settling);
  EXPECT_NEAR(cross(line, on_line - start), 0, 1e-12);
  EXPECT_NEAR(star.model(on_line).gradient.dot(as_vector(line)), 0, 1e-6);
}

TEST(Star, OfConformalWedgesHasItsGradientAndHessianAndIsConvexAlsoOnSeams) {
  const TriangleMesh mesh = shapes::blob(1);
  const DirectionalField field = remove_curl(mesh, smoothest_rosy(mesh));
  const Mode map = field_mode(mesh, field, 1);
  int on_seams = 0;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    if (holonomy(mesh, field.matching, 4, v) != 0) continue;
    mesh.for_each_outgoing(v, [&](int h) { on_seams += int{field.matching[h] != 0}; });
    for (const Complex shift : {Complex(0), Complex(0.02, -0.01)})
      expect_exact_and_convex(conformal_star({mesh, field.matching, 4}, Roots(4, 1), map.form, v), shift);
  }
  EXPECT_GT(on_seams, 0);
}

}  // namespace
}  // namespace subfield
