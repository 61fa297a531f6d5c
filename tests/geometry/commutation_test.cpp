#include <rapidcheck.h>

#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// It is NaN if any entry is; a plain maximum would pass over that.
double largest_of(const Eigen::ArrayXd& errors) {
  return errors.size() == 0 ? 0 : errors.abs().maxCoeff<Eigen::PropagateNaN>();
}

double difference(const SparseMatrix& a, const SparseMatrix& b) { return largest_of(add(a, b, -1).coeffs()); }

/// The largest error of the five relations on the field's cover, and of the kernel against the matrices.
double worst_error(const TriangleMesh& cage, const DirectionalField& field, int levels) {
  const TriangleMesh coarse = branched_cover(cage, field);
  const TriangleMesh fine = subdivide_cover(coarse, cage, levels);
  const SubdivisionMatrices s = subdivision_matrices(coarse, levels);
  const auto commutator = [&](SparseMatrix (*d)(const Topology&), const SparseMatrix& before,
                              const SparseMatrix& after) {
    return difference(multiply(d(fine), before), multiply(after, d(coarse)));
  };
  const SubdividedField refined = subdivide(cage, field, {.levels = levels, .guard = false});
  const Eigen::VectorXd by_matrix = s.halfedge_forms * cover_form(coarse, field);
  const Eigen::VectorXd by_kernel = cover_form(branched_cover(refined.mesh, refined.field), refined.field);
  return largest_of(Eigen::Array<double, 6, 1>{
      commutator(exterior_derivative_0, s.vertices, s.one_forms),
      commutator(exterior_derivative_1, s.one_forms, s.faces), commutator(edge_sum_operator, s.edges, s.faces),
      commutator(gradient_operator, s.vertices, s.halfedge_forms), commutator(curl_operator, s.halfedge_forms, s.edges),
      largest_of(by_kernel - by_matrix)});
}

TEST(Commutation, HoldsForEveryValenceFanAndDegree) {
  shapes::Random random(4);
  for (int n = 1; n <= 7; ++n) {
    for (int valence = 3; valence <= 12; ++valence) {
      const TriangleMesh mesh = shapes::scrambled(
          shapes::joined(shapes::globe(valence, 4), shapes::fan(std::min(valence - 2, 9))), 0.1, random);
      EXPECT_LT(worst_error(mesh, shapes::random_field(mesh, n, random), 1), 1e-12)
          << "N = " << n << ", valence " << valence;
    }
  }
}

TEST(Commutation, HoldsOnRandomMeshesWithRandomFieldsAndMatchings) {
  setenv("RC_PARAMS", "seed=20 max_success=60", 0);
  EXPECT_TRUE(rc::check([](unsigned seed) {
    const auto between = [](int least, int most) {
      return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
    };
    shapes::Random random(seed);
    const int valence = between(3, 12);
    const TriangleMesh open =
        shapes::keeping(shapes::globe(valence, between(4, 6)), [](const Vec3& p) { return p.z() > -0.3; });
    const TriangleMesh closed = between(0, 1) == 0 ? shapes::tetrahedron() : shapes::torus(between(3, 6), 4);
    const TriangleMesh mesh =
        shapes::scrambled(shapes::joined(shapes::joined(open, closed), shapes::fan(between(1, 9))), 0.1, random);
    const DirectionalField field = shapes::random_field(mesh, between(1, 7), random);
    RC_ASSERT(worst_error(mesh, field, between(1, 2)) < 1e-12);
  }));
}

TEST(Commutation, HoldsWithRandomCreasesAndCorners) {
  shapes::Random random(7);
  for (const int n : {1, 4, 6}) {
    for (const double share : {0.1, 0.3, 0.6, 1.0}) {
      const TriangleMesh plain = shapes::scrambled(
          shapes::joined(shapes::joined(shapes::globe(9, 5), shapes::perforated_plate(1)), shapes::fan(6)), 0.1,
          random);
      const TriangleMesh mesh = shapes::with_random_features(plain, share, random);
      ASSERT_TRUE(mesh.has_creases());
      EXPECT_LT(worst_error(mesh, shapes::random_field(mesh, n, random), 2), 1e-12) << "N = " << n << ", " << share;
    }
  }
}

TEST(Commutation, RandomMatchingsHaveAdjacentSingularities) {
  shapes::Random random(4);
  const TriangleMesh mesh = shapes::tetrahedron();  // All its vertices are adjacent.
  const DirectionalField field = shapes::random_field(mesh, 7, random);
  int singular = 0;
  for (int v = 0; v < 4; ++v) singular += int{holonomy(mesh, field.matching, 7, v) != 0};
  EXPECT_GE(singular, 2);
  EXPECT_LT(worst_error(mesh, field, 3), 1e-12);
}

TEST(Commutation, CurlStaysZeroOnTheBoundary) {
  const TriangleMesh mesh = shapes::joined(shapes::perforated_plate(1), shapes::fan(5));
  const SparseMatrix refined = multiply(subdivision_matrices(mesh).edges, curl_operator(mesh));
  const TriangleMesh fine = subdivide(mesh, {.levels = 1});
  const Edges edges(fine);
  for (int e = 0; e < edges.count(); ++e) EXPECT_TRUE(fine.twin(edges.owner[e]) >= 0 || refined.row(e).nonZeros() == 0);
  EXPECT_GT(refined.nonZeros(), edges.count());
}

}  // namespace
}  // namespace subfield
