#include "subfield/geometry/calculus/harmonic.h"

#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/blas.h"
#include "subfield/geometry/solvers/eigenproblem.h"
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

  /// Each form is a sum of generators, less the gradient of a potential. Their inner products come from the sparse
  /// generators, and so are cheap; but a sharp generator is mostly exact, and can cost them many digits.
  void start_from(const SparseMatrix& generators) {
    MatrixXd potentials = large_matrix(gradient_.cols(), generators.rows());
    const MatrixXd gram = find_potentials(generators, potentials);
    // A potential has a quarter of the values of a form, so the dense work is done on those.
    MatrixXd sums = MatrixXd::Identity(gram.rows(), gram.cols());
    if (orthonormalize(sums, gram)) std::ignore = orthonormalize(potentials, gram);
    basis_ = large_matrix(generators.cols(), generators.rows());
    for_each_column(basis_, [&](int c) {
      basis_.col(c).noalias() = generators.topRows(c + 1).transpose() * sums.col(c).head(c + 1);
      basis_.col(c).noalias() -= gradient_ * potentials.col(c);
    });
  }

  /// For some random sums of the forms: the error of their inner products with the basis, plus the norm of their
  /// exact parts. Each sum should have norm 1. It costs next to nothing beside `refine`.
  double probable_error() const {
    constexpr int probes = 3;
    Eigen::VectorXd errors(probes);
    MatrixXd divergences(to_potentials_.rows(), probes);
    parallel_blocks(probes, 1, [&](int i, int) {
      const Eigen::VectorXd weights = generic_vector(basis_.cols(), i).normalized();
      const Eigen::VectorXd weighted = mass_ * (basis_ * weights);
      errors[i] = (basis_.transpose() * weighted - weights).norm();
      divergences.col(i) = to_potentials_ * weighted;
    });
    const MatrixXd exact_squares = solve_(divergences).cwiseProduct(divergences).colwise().sum().cwiseAbs();
    return errors.mean() + std::sqrt(exact_squares.mean());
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

  /// Sets those of the generators' exact parts, and returns the inner products of what is left.
  MatrixXd find_potentials(const SparseMatrix& generators, MatrixXd& potentials) const {
    const SparseMatrix weighted = multiply(generators, mass_);
    const SparseMatrix divergences = multiply(weighted, gradient_);
    MatrixXd gram = multiply(weighted, transpose(generators));
    const auto subtract_exact_parts = [&](Index begin, Index end) {
      gram.middleCols(begin, end - begin) -= times_columns(divergences, potentials.middleCols(begin, end - begin));
    };
    Index done = 0;
    for (Index first = 0; first < gram.cols(); first += block_width) {
      const Index width = std::min(block_width, gram.cols() - first);
      // The BLAS has one thread, so the others see to the block before.
      run_beside(
          [&] { potentials.middleCols(first, width) = solve_(divergences.middleRows(first, width).transpose()); },
          [&] { subtract_exact_parts(done, first); });
      done = first;
    }
    subtract_exact_parts(done, gram.cols());
    return gram;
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
  remainders.start_from(generators);
  // With many forms, a pass over them takes longer than all the rest, so it is made only if it is needed.
  constexpr Index many_forms = 100;
  constexpr double negligible_error = 5e-12;
  if (count >= many_forms && remainders.probable_error() < negligible_error) return std::move(remainders.basis());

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
