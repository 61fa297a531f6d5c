#include <csignal>
#include <future>

#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/types.h"
#include "support/checks.h"

namespace subfield {
namespace {

/// The Laplacian of `copies` separate cycles, whose eigenvalues are 2 - 2 cos(2 pi k / length).
SparseMatrix cycles(int copies, int length) {
  const int size = copies * length;
  return sparse_rows(size, size, [&](int i, RowBuilder& row) {
    row.add(i, 2);
    for (const int step : {1, length - 1}) row.add(i - i % length + (i + step) % length, -1);
  });
}

/// Of a cube of points, shifted to be definite. Minimum degree fills it so badly that CHOLMOD turns to METIS.
SparseMatrix cube_laplacian(int side) {
  const int size = side * side * side;
  return sparse_rows(size, size, [&](int i, RowBuilder& row) {
    row.add(i, 7);
    for (const int stride : {1, side, side * side}) {
      if (i / stride % side > 0) row.add(i - stride, -1);
      if (i / stride % side < side - 1) row.add(i + stride, -1);
    }
  });
}

TEST(Cholesky, LargeFactorizationsSideBySideDisturbNeitherEachOtherNorTheProcess) {
  const SparseMatrix matrix = cube_laplacian(28);
  const auto solve = [&] { return Cholesky(matrix).solve(generic_vector(matrix.rows())); };
  const auto termination_handler = [] {
    struct sigaction action {};
    sigaction(SIGTERM, nullptr, &action);
    return action.sa_handler;
  };
  const Eigen::VectorXd alone = solve();
  const auto handler = termination_handler();
  std::srand(7);
  const int first_number = std::rand();
  std::srand(7);

  std::array side_by_side{std::async(std::launch::async, solve), std::async(std::launch::async, solve)};
  for (auto& solution : side_by_side) {
    while (solution.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready)
      ASSERT_EQ(termination_handler(), handler);
    EXPECT_TRUE(solution.get() == alone);
  }
  EXPECT_EQ(std::rand(), first_number);
}

TEST(Sparse, ProductsAreEigens) {
  const SparseMatrix m = cycles(1, 70000);
  const SparseMatrix s = sparse_rows(m.rows(), 50, [](int i, RowBuilder& row) {
    for (int j = 0; j <= i / 20000; ++j) row.add((i + 7 * j) % 50, 1.0 + j);
  });
  const Eigen::MatrixXd dense = s;
  EXPECT_TRUE(Eigen::MatrixXd(multiply(m, s)) == m * dense);
  EXPECT_TRUE(Eigen::MatrixXd(congruence(s, m)) == dense.transpose() * (m * dense));
  EXPECT_TRUE(times_columns(m, dense) == m * dense);
}

TEST(Cholesky, SolvesAHermitianSystemAndRefusesAnIndefiniteOne) {
  Eigen::Matrix2cd dense;
  dense << 3, Complex(1, -1), Complex(1, 1), 2;
  const Eigen::Vector2cd rhs(Complex(1, 2), Complex(0, -1));
  EXPECT_LT((dense * ComplexCholesky(dense.sparseView()).solve(rhs) - rhs).norm(), 1e-14);
  EXPECT_THROW(Cholesky(diagonal_matrix(Eigen::Vector2d(1, -1))), SolverError);
}

TEST(Cholesky, SolvesManyColumnsAsItSolvesEach) {
  const PinnedCholesky solver(cycles(2, 50), {0, 50});
  const Eigen::MatrixXd rhs = generic_vector(300).reshaped(100, 3);
  const Eigen::MatrixXd solutions = solver.solve_columns(rhs);
  for (int c = 0; c < 3; ++c) EXPECT_LT((solutions.col(c) - solver.solve(rhs.col(c))).norm(), 1e-10);
}

TEST(Eigenproblem, FindsEveryCopyOfARepeatedEigenvalue) {
  constexpr int copies = 4;
  constexpr int length = 100;
  const SparseMatrix identity = diagonal_matrix(Eigen::VectorXd::Ones(Eigen::Index{copies} * length));
  const Cholesky shifted(add(cycles(copies, length), identity, 0.01));
  const SparseMatrix null_space = sparse_rows(copies, identity.cols(), [](int c, RowBuilder& row) {
    for (int i = 0; i < length; ++i) row.add(c * length + i, 1);
  });
  for (const int count : {19, 150}) {  // By Lanczos, and densely.
    const Eigenpairs pairs = lowest_eigenpairs(
        {identity, [&](const Eigen::VectorXd& x) { return shifted.solve(x); }, 0.01, null_space}, count);
    for (int i = 0; i < count; ++i) {
      const int k = 1 + i / (2 * copies);
      EXPECT_NEAR(pairs.values[i], 2 - 2 * std::cos(2 * pi * k / length), 1e-10);
    }
    EXPECT_TRUE((pairs.vectors.transpose() * pairs.vectors).isIdentity(1e-8));
  }
}

}  // namespace
}  // namespace subfield
