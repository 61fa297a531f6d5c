#include "subfield/geometry/solvers/sheets.h"

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

SheetValues on_all_sheets(const SparseMatrix& one_copy, const SheetValues& values) {
  if (one_copy.cols() != values.size()) throw InputError("an operator does not fit what it acts on");
  const Eigen::Index n = values.cols();
  SheetValues result = SheetValues::Zero(one_copy.rows(), n);
  parallel_for(static_cast<int>(one_copy.rows()), [&](int i) {
    for (SparseMatrix::InnerIterator entry(one_copy, i); entry; ++entry) {
      for (int k = 0; k < n; ++k) result(i, k) += entry.value() * values(entry.index() / n, (entry.index() + k) % n);
    }
  });
  return result;
}

SparseMatrix with_all_sheets(const SparseMatrix& one_copy, int n) {
  const int rows = static_cast<int>(one_copy.rows());
  const int elements = static_cast<int>(one_copy.cols()) / n;
  return sparse_rows(n * one_copy.rows(), one_copy.cols(), [&](int i, RowBuilder& row) {
    for (SparseMatrix::InnerIterator entry(one_copy, i % rows); entry; ++entry)
      row.add((entry.index() + i / rows) % n * elements + entry.index() / n, entry.value());
  });
}

}  // namespace subfield
