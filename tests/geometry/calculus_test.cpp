#include "subfield/geometry/calculus/cohomology.h"
#include "subfield/geometry/calculus/convergence.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/hodge.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/calculus/spectrum.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Irregular, with a handle, a hole and two components.
TriangleMesh mixed_mesh() {
  shapes::Random random(8);
  return shapes::scrambled(shapes::joined(shapes::torus(6, 4), shapes::perforated_plate(1)), 0.1, random);
}

Masses shm_masses(const TriangleMesh& cage, int levels) {
  return restricted_masses(subdivide(cage, {.levels = levels}), subdivision_matrices(cage, levels));
}

MatrixXd dense(const SparseMatrix& matrix) { return matrix; }

TEST(Operators, FormExactSequences) {
  const TriangleMesh mesh = mixed_mesh();
  const SparseMatrix divergence = divergence_operator(mesh, halfedge_mass(mesh));
  EXPECT_EQ(multiply(exterior_derivative_1(mesh), exterior_derivative_0(mesh)).nonZeros(), 0);
  EXPECT_EQ(multiply(curl_operator(mesh), gradient_operator(mesh)).nonZeros(), 0);
  EXPECT_LT(multiply(divergence, multiply(projection_operator(mesh), rotated_cogradient(mesh))).norm(), 1e-12);
}

TEST(Operators, HalfedgeMassIsThePullbackOfAreasAndHasCotangentWeights) {
  const TriangleMesh mesh = mixed_mesh();
  EXPECT_TRUE(dense(halfedge_mass(mesh))
                  .isApprox(dense(congruence(inverse_projection_operator(mesh), vector_mass(mesh))), 1e-13));
  VectorXd weights(mesh.halfedge_count());
  for (int h = 0; h < weights.size(); ++h)
    weights[h] = 0.5 / std::tan(std::acos(-mesh.edge(next(h)).normalized().dot(mesh.edge(prev(h)).normalized())));
  EXPECT_TRUE(dense(halfedge_mass(mesh))
                  .isApprox(dense(congruence(unpacking_operator(mesh), diagonal_matrix(weights))), 1e-12));
  EXPECT_TRUE(dense(vertex_laplacian(mesh))
                  .isApprox(dense(congruence(exterior_derivative_0(mesh), one_form_mass(mesh))), 1e-13));
  EXPECT_TRUE(
      dense(edge_laplacian(mesh)).isApprox(dense(congruence(rotated_cogradient(mesh), vector_mass(mesh))), 1e-13));
}

TEST(Operators, PAndWHaveTheirInverses) {
  const TriangleMesh mesh = mixed_mesh();
  EXPECT_TRUE(dense(multiply(projection_operator(mesh), inverse_projection_operator(mesh))).isIdentity(1e-13));
  EXPECT_TRUE(dense(multiply(inverse_mean_curl_operator(mesh), mean_curl_operator(mesh))).isIdentity(1e-15));
  const MatrixXd tangent = multiply(inverse_projection_operator(mesh), projection_operator(mesh));
  EXPECT_TRUE(
      tangent.topLeftCorner(3, 3).isApprox(Eigen::Matrix3d::Identity() - mesh.normal(0) * mesh.normal(0).transpose()));
}

TEST(Operators, MeanAndHalfCurlMeetTheNullSum) {
  const TriangleMesh mesh = mixed_mesh();
  const MatrixXd w = mean_curl_operator(mesh);
  const Eigen::Index edges = w.rows() / 2;
  EXPECT_TRUE(
      (exterior_derivative_1(mesh) * w.topRows(edges) - edge_sum_operator(mesh) * w.bottomRows(edges)).isZero());
  EXPECT_TRUE((2 * w.bottomRows(edges) - dense(curl_operator(mesh))).isZero());
  EXPECT_TRUE((w.topRows(edges) * gradient_operator(mesh) - dense(exterior_derivative_0(mesh))).isZero());
}

TEST(Operators, CurlIntegratesToTheCirculation) {
  // (-y, x) has curl 2, and each interior edge's diamond takes a third of its two faces.
  const TriangleMesh mesh = shapes::plate(4);
  const VectorXd curl =
      curl_operator(mesh) *
      cover_form(mesh, shapes::sampled_field(mesh, [](const Vec3& p) { return Vec3(-p.y(), p.x(), 0); }));
  const Edges edges(mesh);
  for (int e = 0; e < edges.count(); ++e)
    EXPECT_NEAR(curl[e], mesh.twin(edges.owner[e]) < 0 ? 0 : 2 * (2.0 / 32 / 3), 1e-14);
}

TEST(Operators, ShmDivergenceIsTheRestrictedFineDivergence) {
  const TriangleMesh cage = mixed_mesh();
  const TriangleMesh fine = subdivide(cage, {.levels = 2});
  const SubdivisionMatrices s = subdivision_matrices(cage, 2);
  const SparseMatrix restricted =
      multiply(transpose(s.vertices), multiply(divergence_operator(fine, halfedge_mass(fine)), s.halfedge_forms));
  EXPECT_TRUE(
      dense(divergence_operator(cage, restricted_masses(fine, s).halfedge_forms)).isApprox(dense(restricted), 1e-12));
}

TEST(Hodge, PartsAreOrthogonalAndOfTheirKinds) {
  const TriangleMesh cage = mixed_mesh();
  const Masses masses = shm_masses(cage, 2);
  const SparseMatrix& mass = masses.halfedge_forms;
  const HodgeDecomposition hodge(cage, masses);
  const VectorXd form = generic_vector(mass.rows());
  const HodgeParts parts = hodge.decompose(form);
  const double size = form.dot(mass * form);
  EXPECT_LT((parts.exact + parts.coexact + parts.harmonic - form).norm(), 1e-13);
  for (const double product : {parts.exact.dot(mass * parts.coexact), parts.exact.dot(mass * parts.harmonic),
                               parts.coexact.dot(mass * parts.harmonic)}) {
    EXPECT_LT(std::abs(product), 1e-12 * size);
  }
  EXPECT_LT((gradient_operator(cage) * parts.exact_potential - parts.exact).norm(), 1e-11);
  EXPECT_LT((curl_operator(cage).transpose() * parts.coexact_potential - mass * parts.coexact).norm(), 1e-11);
  EXPECT_LT((curl_operator(cage) * parts.harmonic).norm() + (divergence_operator(cage, mass) * parts.harmonic).norm(),
            1e-12);

  const VectorXd added = hodge.harmonic_basis() * Vec3(1, -2, 0.5);
  EXPECT_LT((hodge.decompose(form + added).harmonic - parts.harmonic - added).norm(), 1e-11);
}

TEST(Hodge, HarmonicDimensionIsTheFirstBettiNumber) {
  const auto dimension = [](const TriangleMesh& mesh) {
    return HodgeDecomposition(mesh, shm_masses(mesh, 1)).harmonic_basis().cols();
  };
  EXPECT_EQ(dimension(shapes::triangle()), 0);
  EXPECT_EQ(dimension(shapes::sphere(1)), 0);
  EXPECT_EQ(dimension(shapes::perforated_plate(3)), 3);
  EXPECT_EQ(dimension(shapes::thickened(shapes::perforated_plate(3), 0.2)), 6);
}

TEST(Cohomology, GeneratorsSpanTheCurlFreeFormsThatAreNoGradients) {
  const auto is_off_the_holes = [](const Vec3& p) { return std::abs(p.y()) > 0.3 || p.z() < 0.1; };
  const TriangleMesh mesh = shapes::joined(shapes::keeping(shapes::torus(16, 8), is_off_the_holes), mixed_mesh());
  ASSERT_EQ(boundary_loop_count(mesh), 4);
  const auto rank = [](const MatrixXd& matrix) { return matrix.fullPivLu().rank(); };
  for (const OnBoundary boundary : {OnBoundary::free, OnBoundary::zero}) {
    const MatrixXd generators = cohomology_generators(mesh, boundary).transpose();
    ASSERT_EQ(generators.cols(), 3 + 2 + 1);
    EXPECT_EQ((curl_operator(mesh) * generators).norm(), 0);

    MatrixXd gradients = gradient_operator(mesh);
    const MatrixXd on_halfedges = unpacking_operator(mesh) * generators;
    for (int h = 0; h < mesh.halfedge_count() && boundary == OnBoundary::zero; ++h) {
      if (mesh.twin(h) >= 0) continue;
      EXPECT_EQ(on_halfedges.row(h).norm(), 0);
      gradients.col(mesh.tail(h)).setZero();
    }
    MatrixXd both(generators.rows(), gradients.cols() + generators.cols());
    both << gradients, generators;
    EXPECT_EQ(rank(both), rank(gradients) + generators.cols());
  }
}

TEST(Hodge, ManyHarmonicFieldsAreOrthonormalAndHaveNoExactPartEvenOnSlivers) {
  const TriangleMesh ladder =
      shapes::keeping(shapes::perforated_plate(70), [](const Vec3& p) { return p.y() < 1.0 / 70; });
  for (const double width : {1.0, 1e-4}) {
    const TriangleMesh slab = shapes::mapped(shapes::thickened(ladder, 0.01),
                                             [&](const Vec3& p) { return Vec3(p.x(), width * p.y(), p.z()); });
    const Masses masses = shm_masses(slab, 0);
    const HodgeDecomposition hodge(slab, masses);
    const Eigen::MatrixXd& basis = hodge.harmonic_basis();
    ASSERT_EQ(basis.cols(), 140);
    const VectorXd weights = generic_vector(basis.cols(), 7).normalized();
    const VectorXd form = basis * weights;
    const VectorXd exact = hodge.decompose(form).exact;
    EXPECT_LT((basis.transpose() * (masses.halfedge_forms * form) - weights).norm(), 1e-10) << width;
    EXPECT_LT(std::sqrt(exact.dot(masses.halfedge_forms * exact)), 1e-10) << width;
  }
}

TEST(Hodge, OnACoverHasTheDimensionThatRiemannHurwitzGives) {
  const TriangleMesh box = shapes::thickened(shapes::plate(2), 0.5);
  const TriangleMesh cover = branched_cover(box, smoothest_rosy(box, {.align_features = true}));
  // Four sheets of a sphere, each of eight corners losing three: 2 - 2g = 4 * 2 - 8 * 3.
  EXPECT_EQ(HodgeDecomposition(cover, fem_masses(cover)).harmonic_basis().cols(), 18);
}

TEST(Hodge, PoissonSolutionHasTheRightHandSideAsItsLaplacian) {
  const TriangleMesh mesh = mixed_mesh();
  const HodgeDecomposition hodge(mesh, fem_masses(mesh));
  const VectorXd rhs = generic_vector(2 * Eigen::Index{mesh.face_count()});
  EXPECT_LT(
      (hodge_laplacian(mesh) * hodge.solve_poisson(rhs) - halfedge_mass(mesh) * (rhs - hodge.decompose(rhs).harmonic))
          .norm(),
      1e-9);
}

TEST(Spectrum, OfASphereIsLTimesLPlusOneOverRSquared) {
  const TriangleMesh cage = shapes::mapped(shapes::sphere(3), [](const Vec3& p) -> Vec3 { return 3 * p; });
  const Masses masses = shm_masses(cage, 2);
  for (const Spectrum& spectrum : {exact_spectrum(cage, masses, 35), coexact_spectrum(cage, masses, 35)}) {
    for (int l = 1; l <= 5; ++l) {
      for (int i = l * l - 1; i < l * l + 2 * l; ++i)
        EXPECT_NEAR(spectrum.values[i] * masses.vertices.sum() / (4 * pi * l * (l + 1)), 1, 0.005);
    }
    EXPECT_TRUE((spectrum.forms.transpose() * masses.halfedge_forms * spectrum.forms).isIdentity(1e-7));
  }
}

TEST(Spectrum, IsThatOfTheHodgeLaplacianWithABoundaryAndComponents) {
  const TriangleMesh mesh = mixed_mesh();
  const Masses masses = fem_masses(mesh);
  Eigen::Index count = 0;
  for (const Spectrum& spectrum : {exact_spectrum(mesh, masses, 1000), coexact_spectrum(mesh, masses, 1000)}) {
    EXPECT_TRUE((hodge_laplacian(mesh) * spectrum.forms)
                    .isApprox(masses.halfedge_forms * spectrum.forms * spectrum.values.asDiagonal(), 1e-9));
    count += spectrum.values.size();
  }
  EXPECT_EQ(count + 3, 2 * mesh.face_count());  // With the harmonic fields, that is all.
}

TEST(Convergence, ShmIsBelowFemAndBothAreOfSecondOrder) {
  const TriangleMesh cage = shapes::blob(1);
  const ConvergenceStudy study = study_convergence(
      cage,
      shapes::sampled_field(cage, [](const Vec3& p) { return Vec3(p.y() * p.z(), std::sin(p.x()), p.x() + p.z()); }),
      4);
  for (int level = 0; level < 4; ++level) EXPECT_LT(study.shm.l2[level], study.fem.l2[level]);
  EXPECT_GT(convergence_rate(study.edge_length, study.shm.l2), 1.8);
  EXPECT_GT(convergence_rate(study.edge_length, study.fem.l2), 1.8);
  EXPECT_NEAR(study.truncated.l2[0], study.fem.l2[0], 1e-12);
  EXPECT_NEAR(study.truncated.l2[4], study.shm.l2[0], 1e-12);
}

}  // namespace
}  // namespace subfield
