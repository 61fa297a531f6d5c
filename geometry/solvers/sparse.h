#pragma once

#include <functional>
#include <vector>

#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// One row of a sparse matrix under construction. Entries in the same column add up.
class RowBuilder {
 public:
  explicit RowBuilder(int columns) : slot_(columns, -1) {}

  void add(int column, double value) {
    if (slot_[column] >= 0) {
      entries_[slot_[column]].second += value;
    } else {
      slot_[column] = static_cast<int>(entries_.size());
      entries_.emplace_back(column, value);
    }
  }

  void add_row(const SparseMatrix& matrix, int row, double factor) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) add(entry.index(), factor * entry.value());
  }

  /// Appends the nonzero entries in column order, and starts an empty row.
  void flush(std::vector<int>& columns, std::vector<double>& values);

 private:
  std::vector<int> slot_;
  std::vector<std::pair<int, double>> entries_;
};

/// The matrix whose row i is what `fill(i, row)` adds up. Rows are built in parallel.
SparseMatrix sparse_rows(Eigen::Index rows, Eigen::Index columns, const std::function<void(int, RowBuilder&)>& fill);

/// Sets the number of entries of a matrix that is being filled. If it must grow, it takes `room`, on huge pages.
void resize_entries(SparseMatrix& matrix, Eigen::Index entries, Eigen::Index room);

/// What std::move would do, if Eigen's sparse matrices could be moved.
inline SparseMatrix taken(SparseMatrix& matrix) {
  SparseMatrix result;
  result.swap(matrix);
  return result;
}

SparseMatrix diagonal_matrix(const Eigen::VectorXd& diagonal);
SparseMatrix transpose(const SparseMatrix& matrix);
SparseMatrix multiply(const SparseMatrix& a, const SparseMatrix& b);
/// a + factor b.
SparseMatrix add(const SparseMatrix& a, const SparseMatrix& b, double factor = 1);

/// S^T M S. Its temporaries are bounded, however many rows S has.
SparseMatrix congruence(const SparseMatrix& s, const SparseMatrix& m);

/// The matrix whose column j is the unit vector `kept[j]`: it pads the kept entries of a vector with zeros.
SparseMatrix selection(Eigen::Index size, const std::vector<int>& kept);

/// A dense one on huge pages. Its entries are unset.
Eigen::MatrixXd large_matrix(Eigen::Index rows, Eigen::Index columns);

/// matrix * x, in parallel.
Eigen::VectorXd times(const SparseMatrix& matrix, const Eigen::VectorXd& x);
/// The same for each column, but reading the matrix once for many of them.
Eigen::MatrixXd times_columns(const SparseMatrix& matrix, const Eigen::Ref<const Eigen::MatrixXd>& columns);

}  // namespace subfield
