#include "subfield/geometry/calculus/harmonic.h"

#include <fmt/format.h>

#include "subfield/geometry/array.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/blas.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

Eigen::MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass,
                                       const ColumnMap& exact_parts) {
  constexpr Eigen::Index columns_at_once = 64;
  const Eigen::Index count = generators.rows();
  require_memory(harmonic_bytes(static_cast<double>(generators.cols()) / 2, static_cast<double>(count)),
                 fmt::format("a basis of {} harmonic fields", count));
  Eigen::MatrixXd basis(generators.cols(), count);
  detail::prefer_huge_pages(basis.data(), basis.size() * sizeof(double));
  basis = generators.transpose();
  // The second pass removes the rounding of the first, which a sharp generator makes large.
  for (int pass = 0; pass < 2 && count > 0; ++pass) {
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(count, count);
    for (Eigen::Index first = 0; first < count; first += columns_at_once) {
      const Eigen::Index end = std::min(first + columns_at_once, count);
      auto columns = basis.middleCols(first, end - first);
      columns -= exact_parts(columns);
      gram.block(0, first, end, end - first) = inner_products(basis.leftCols(end), times_columns(mass, columns));
    }
    orthonormalize(basis, std::move(gram));
  }
  return basis;
}

}  // namespace subfield
