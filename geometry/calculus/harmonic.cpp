#include "subfield/geometry/calculus/harmonic.h"

#include <fmt/format.h>

#include "subfield/geometry/array.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/blas.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

Eigen::MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass,
                                       const ColumnMap& exact_parts) {
  constexpr Eigen::Index columns_at_once = 32;
  const Eigen::Index count = generators.rows();
  require_memory(harmonic_bytes(static_cast<double>(generators.cols()) / 2, static_cast<double>(count)),
                 fmt::format("a basis of {} harmonic fields", count));
  Eigen::MatrixXd basis(generators.cols(), count);
  detail::prefer_huge_pages(basis.data(), basis.size() * sizeof(double));
  basis = generators.transpose();
  if (count == 0) return basis;
  const auto for_each_block = [&](const auto& visit) {
    for (Eigen::Index first = 0; first < count; first += columns_at_once)
      visit(first, basis.middleCols(first, std::min(columns_at_once, count - first)));
  };

  // A remainder is orthogonal to what was taken away, so its generator can stand for it in a product. That is sparse.
  const SparseMatrix weighted = multiply(generators, mass);
  for_each_block([&](Eigen::Index first, auto columns) {
    columns -= exact_parts(Eigen::MatrixXd(weighted.middleRows(first, columns.cols()).transpose()));
  });
  orthonormalize(basis, times_columns(weighted, basis));

  // Once more and in full, to remove the rounding, which a sharp generator makes large.
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(count, count);
  for_each_block([&](Eigen::Index first, auto columns) {
    const Eigen::MatrixXd products = times_columns(mass, columns);
    columns -= exact_parts(products);
    const Eigen::Index end = first + columns.cols();
    gram.block(0, first, end, columns.cols()) = inner_products(basis.leftCols(end), products);
  });
  orthonormalize(basis, std::move(gram));
  return basis;
}

}  // namespace subfield
