#include "subfield/geometry/calculus/harmonic.h"

#include <Eigen/Cholesky>
#include <fmt/format.h>

#include "subfield/geometry/runtime/limits.h"

namespace subfield {

Eigen::MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass,
                                       const LinearMap& exact_part) {
  require_memory(harmonic_bytes(static_cast<double>(generators.cols()) / 2, static_cast<double>(generators.rows())),
                 fmt::format("a basis of {} harmonic fields", generators.rows()));
  Eigen::MatrixXd basis = generators.transpose();
  // The second pass removes the rounding of the first, which a sharp generator makes large.
  for (int pass = 0; pass < 2 && basis.cols() > 0; ++pass) {
    for (auto column : basis.colwise()) column -= exact_part(column);
    const Eigen::MatrixXd gram = basis.transpose() * (mass * basis);
    gram.llt().matrixU().solveInPlace<Eigen::OnTheRight>(basis);
  }
  return basis;
}

}  // namespace subfield
