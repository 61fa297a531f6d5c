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
  /// `surface` must outlive it.
  FunctionBasis(const SubdivisionSurface& surface, const BasisOptions& options, Role role);
  FunctionBasis(const FunctionBasis&) = delete;
  FunctionBasis& operator=(const FunctionBasis&) = delete;

  Eigen::Index size() const { return sparse_->cols() + dense_.cols(); }
  /// B.
  SparseMatrix matrix() const { return dense_.rows() == 0 ? *sparse_ : SparseMatrix(dense_.sparseView(0, 0)); }
  /// B x.
  Eigen::VectorXd expand(const Eigen::VectorXd& x) const;
  /// B^T y.
  Eigen::VectorXd restrict(const Eigen::VectorXd& y) const;
  /// B^T A B.
  SparseMatrix reduce(const SparseMatrix& a) const;

 private:
  SparseMatrix own_;
  /// `own_`, or the surface's S_V, which is too large to copy.
  const SparseMatrix* sparse_ = &own_;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> dense_;
};

}  // namespace subfield
