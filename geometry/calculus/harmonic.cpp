#include "subfield/geometry/calculus/harmonic.h"

#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "subfield/geometry/array.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/blas.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// Works on a block of columns at a time, so that no other array is as large as the basis.
class Remainders {
 public:
  Remainders(const SparseMatrix& mass, const SparseMatrix& gradient, const ColumnMap& solve)
      : mass_(mass), gradient_(gradient), to_potentials_(transpose(gradient)), solve_(solve) {}

  /// Sets the basis, and returns its inner products. They come from the sparse generators, and so are cheap; but a
  /// sharp generator is mostly exact, and costs them many digits.
  MatrixXd start_from(const SparseMatrix& generators) {
    basis_.resize(generators.cols(), generators.rows());
    detail::prefer_huge_pages(basis_.data(), basis_.size() * sizeof(double));
    const SparseMatrix weighted = multiply(generators, mass_);
    const SparseMatrix divergences = multiply(weighted, gradient_);
    MatrixXd gram = multiply(weighted, transpose(generators));
    for (Index first = 0; first < basis_.cols(); first += block_width) {
      const MatrixXd potentials = solve_(divergences.middleRows(first, width_at(first)).transpose());
      for_each_column(potentials, [&](int c) {
        basis_.col(first + c) = generators.row(first + c).transpose();
        basis_.col(first + c).noalias() -= gradient_ * potentials.col(c);
      });
      gram.middleCols(first, width_at(first)) -= times_columns(divergences, potentials);
    }
    return gram;
  }

  /// Removes the exact part that rounding has left, and returns the upper triangle of the inner products.
  MatrixXd refine() {
    MatrixXd gram = MatrixXd::Zero(basis_.cols(), basis_.cols());
    MatrixXd following = weighted_block(0);
    for (Index first = 0; first < basis_.cols(); first += block_width) {
      const MatrixXd weighted = std::exchange(following, {});
      const Index end = first + width_at(first);
      // The BLAS has one thread, so the others go ahead.
      run_beside(
          [&] {
            remove_exact_parts(first, weighted);
            gram.block(0, first, end, end - first) = inner_products(basis_.leftCols(end), weighted);
          },
          [&] { following = weighted_block(end); });
    }
    return gram;
  }

  MatrixXd& basis() { return basis_; }

 private:
  static constexpr Index block_width = 64;

  Index width_at(Index first) const { return std::min(block_width, basis_.cols() - first); }

  template <class Visit>
  static void for_each_column(const MatrixXd& block, const Visit& visit) {
    parallel_blocks(static_cast<int>(block.cols()), 1, [&](int c, int) { visit(c); });
  }

  MatrixXd weighted_block(Index first) const { return times_columns(mass_, basis_.middleCols(first, width_at(first))); }

  void remove_exact_parts(Index first, const MatrixXd& weighted) {
    MatrixXd divergences(to_potentials_.rows(), weighted.cols());
    for_each_column(weighted, [&](int c) { divergences.col(c).noalias() = to_potentials_ * weighted.col(c); });
    const MatrixXd potentials = solve_(std::move(divergences));
    for_each_column(weighted, [&](int c) { basis_.col(first + c).noalias() -= gradient_ * potentials.col(c); });
  }

  const SparseMatrix& mass_;
  const SparseMatrix& gradient_;
  SparseMatrix to_potentials_;
  const ColumnMap& solve_;
  MatrixXd basis_;
};

}  // namespace

MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass, const SparseMatrix& gradient,
                                const ColumnMap& solve) {
  const Index count = generators.rows();
  require_memory(harmonic_bytes(static_cast<double>(generators.cols()) / 2, static_cast<double>(count)),
                 fmt::format("a basis of {} harmonic fields", count));
  if (count == 0) return MatrixXd::Zero(generators.cols(), 0);
  Remainders remainders(mass, gradient, solve);
  const MatrixXd rough_gram = remainders.start_from(generators);
  std::ignore = orthonormalize(remainders.basis(), rough_gram);

  // A pass is exact to rounding if the basis was roughly orthonormal before it. Only slivers make that need two.
  constexpr int most_passes = 2;
  constexpr double roughly = 0.1;
  for (int pass = 0; pass < most_passes; ++pass) {
    const MatrixXd gram = remainders.refine();
    if (!orthonormalize(remainders.basis(), gram))
      throw SolverError("the harmonic fields are not independent; the mesh may have faces of nearly no area");
    if ((gram - MatrixXd::Identity(count, count)).norm() < roughly) break;
  }
  return std::move(remainders.basis());
}

}  // namespace subfield
