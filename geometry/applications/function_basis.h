#pragma once

#include "subfield/geometry/applications/basis.h"

namespace subfield {

/// Functions on the fine vertices as the columns of a matrix B, which is sparse or dense by its kind.
class FunctionBasis {
 public:
  enum class Role {
    functions,
    /// Zero on the boundary, and without the constants: their gradients are independent.
    potentials
  };
  FunctionBasis(const SubdivisionSurface& surface, const BasisOptions& options, Role role);

  Eigen::Index size() const { return sparse_.cols() + dense_.cols(); }
  /// B x.
  Eigen::VectorXd expand(const Eigen::VectorXd& x) const;
  /// B^T y.
  Eigen::VectorXd restrict(const Eigen::VectorXd& y) const;
  /// B^T A B.
  SparseMatrix reduce(const SparseMatrix& a) const;

 private:
  SparseMatrix sparse_;
  SparseMatrix sparse_transpose_;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> dense_;
};

}  // namespace subfield
