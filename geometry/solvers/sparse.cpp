#include "subfield/geometry/solvers/sparse.h"

#include <algorithm>
#include <limits>

#include <tbb/enumerable_thread_specific.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/parallel.h"

namespace subfield {

void RowBuilder::flush(std::vector<int>& columns, std::vector<double>& values) {
  std::sort(entries_.begin(), entries_.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  for (const auto& [column, value] : entries_) {
    slot_[column] = -1;
    if (value == 0) continue;
    columns.push_back(column);
    values.push_back(value);
  }
  entries_.clear();
}

SparseMatrix sparse_rows(Eigen::Index rows, Eigen::Index columns, const std::function<void(int, RowBuilder&)>& fill) {
  struct Block {
    std::vector<int> columns;
    std::vector<double> values;
  };
  const int block_rows = std::clamp(static_cast<int>(rows / 16), 256, 16384);
  std::vector<Block> blocks((rows + block_rows - 1) / block_rows);
  SparseMatrix matrix(rows, columns);
  int* const row_start = matrix.outerIndexPtr();
  tbb::enumerable_thread_specific<RowBuilder> builders(static_cast<int>(columns));
  parallel_blocks(static_cast<int>(rows), block_rows, [&](int begin, int end) {
    RowBuilder& row = builders.local();
    Block& block = blocks[begin / block_rows];
    for (int i = begin; i < end; ++i) {
      fill(i, row);
      row.flush(block.columns, block.values);
      row_start[i + 1] = static_cast<int>(block.columns.size());
    }
  });

  std::size_t entries = 0;
  for (const Block& block : blocks) entries += block.values.size();
  if (entries > std::numeric_limits<int>::max()) throw InputError("an operator would have over 2^31 entries; use fewer levels");
  matrix.resizeNonZeros(static_cast<Eigen::Index>(entries));
  for (Eigen::Index begin = 0; begin < rows; begin += block_rows) {
    const Block block = std::move(blocks[begin / block_rows]);
    const int offset = row_start[begin];
    std::copy(block.columns.begin(), block.columns.end(), matrix.innerIndexPtr() + offset);
    std::copy(block.values.begin(), block.values.end(), matrix.valuePtr() + offset);
    for (Eigen::Index i = begin; i < std::min(rows, begin + block_rows); ++i) row_start[i + 1] += offset;
  }
  return matrix;
}

SparseMatrix diagonal_matrix(const Eigen::VectorXd& diagonal) {
  return sparse_rows(diagonal.size(), diagonal.size(), [&](int i, RowBuilder& row) { row.add(i, diagonal[i]); });
}

SparseMatrix transpose(const SparseMatrix& matrix) { return matrix.transpose(); }

SparseMatrix multiply(const SparseMatrix& a, const SparseMatrix& b) {
  return sparse_rows(a.rows(), b.cols(), [&](int i, RowBuilder& row) {
    for (SparseMatrix::InnerIterator entry(a, i); entry; ++entry) row.add_row(b, entry.index(), entry.value());
  });
}

SparseMatrix add(const SparseMatrix& a, const SparseMatrix& b, double factor) {
  return sparse_rows(a.rows(), a.cols(), [&](int i, RowBuilder& row) {
    row.add_row(a, i, 1);
    row.add_row(b, i, factor);
  });
}

SparseMatrix congruence(const SparseMatrix& s, const SparseMatrix& m) {
  const Eigen::Index chunk = std::max<Eigen::Index>(65536, s.rows() / 16 + 1);
  SparseMatrix sum(s.cols(), s.cols());
  for (Eigen::Index begin = 0; begin < s.rows(); begin += chunk) {
    const Eigen::Index count = std::min(chunk, s.rows() - begin);
    const SparseMatrix left = s.middleRows(begin, count).transpose();
    sum = add(sum, multiply(left, multiply(m.middleRows(begin, count), s)));
  }
  return sum;
}

SparseMatrix selection(Eigen::Index size, const std::vector<int>& kept) {
  return transpose(sparse_rows(std::ssize(kept), size, [&](int j, RowBuilder& row) { row.add(kept[j], 1); }));
}

Eigen::VectorXd times(const SparseMatrix& matrix, const Eigen::VectorXd& x) {
  Eigen::VectorXd y(matrix.rows());
  constexpr Eigen::Index entries_per_block = 32768;
  const auto block = static_cast<int>(1 + entries_per_block * matrix.rows() / (matrix.nonZeros() + matrix.rows() + 1));
  parallel_blocks(static_cast<int>(matrix.rows()), block, [&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      double sum = 0;
      for (SparseMatrix::InnerIterator entry(matrix, i); entry; ++entry) sum += entry.value() * x[entry.index()];
      y[i] = sum;
    }
  });
  return y;
}

}  // namespace subfield
