#pragma once

#include <memory>
#include <vector>

#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

/// A sparse Cholesky factorization (CHOLMOD) of a symmetric or Hermitian positive definite matrix. Only the lower
/// triangle is read. One object serves one thread at a time.
template <class Scalar>
class BasicCholesky {
 public:
  using Matrix = Eigen::SparseMatrix<Scalar, Eigen::RowMajor>;
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  using Columns = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

  BasicCholesky();
  /// Throws SolverError unless the matrix is positive definite.
  explicit BasicCholesky(const Matrix& matrix);
  BasicCholesky(BasicCholesky&& other) noexcept;
  BasicCholesky& operator=(BasicCholesky&& other) noexcept;
  ~BasicCholesky();

  /// Analyses the pattern ahead of `factor`, unless that has been done. It reads no value.
  void analyze(const Matrix& matrix);

  /// False unless the matrix is positive definite. The first call analyses the pattern; later ones must keep it.
  [[nodiscard]] bool factor(const Matrix& matrix);

  Vector solve(const Vector& rhs) const;
  /// Several times as fast as one at a time.
  Columns solve_columns(Columns rhs) const;

 private:
  void solve_in_place(Eigen::Ref<Columns> x) const;

  struct State;
  std::unique_ptr<State> state_;
};

using Cholesky = BasicCholesky<double>;
using ComplexCholesky = BasicCholesky<std::complex<double>>;

/// Solves with a positive semidefinite matrix by holding some unknowns at zero: at least one for each null vector.
class PinnedCholesky {
 public:
  PinnedCholesky(const SparseMatrix& matrix, std::vector<int> pinned);

  /// Meets the equations of the free unknowns, and all of them if `rhs` is in the matrix's range.
  Eigen::VectorXd solve(Eigen::VectorXd rhs) const;
  Eigen::MatrixXd solve_columns(Eigen::MatrixXd rhs) const;

 private:
  std::vector<int> pinned_;
  Cholesky cholesky_;
};

}  // namespace subfield
