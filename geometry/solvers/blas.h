#pragma once

#include <mutex>

#include <Eigen/Core>

namespace subfield {

/// Hold it during any call that reaches the BLAS. It keeps the BLAS on the calling thread, which makes results
/// independent of the thread count, and lets one caller in at a time, as Debian's serial OpenBLAS has no locks.
/// Throws MemoryError if the BLAS would find no room for its workspace.
[[nodiscard]] std::unique_lock<std::mutex> enter_blas();

/// a^T b, for tall matrices. The BLAS has the processor's widest instructions, which Eigen is not compiled for.
Eigen::MatrixXd inner_products(const Eigen::Ref<const Eigen::MatrixXd>& a, const Eigen::Ref<const Eigen::MatrixXd>& b);

/// Makes the columns orthonormal, each by those before it, given the upper triangle of their inner products.
/// False, and nothing is changed, unless that is positive definite.
[[nodiscard]] bool orthonormalize(Eigen::MatrixXd& columns, Eigen::MatrixXd gram);

struct Eigenpairs {
  /// Ascending.
  Eigen::VectorXd values;
  /// One per column.
  Eigen::MatrixXd vectors;
};

/// All solutions of A x = value B x, for symmetric A and positive definite B, with B-orthonormal vectors.
Eigenpairs dense_eigenpairs(Eigen::MatrixXd a, Eigen::MatrixXd b);

}  // namespace subfield
