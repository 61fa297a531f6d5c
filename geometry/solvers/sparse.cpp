#include "subfield/geometry/solvers/sparse.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include <tbb/enumerable_thread_specific.h>

#include "subfield/geometry/array.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/vector_units.h"

namespace subfield {
namespace {

/// One row of some neighbouring columns. Its sums stay in registers.
constexpr int panel_width = 32;
using PanelRow = std::array<double, panel_width>;

SUBFIELD_WIDE_VECTORS PanelRow row_times_panel(const SparseMatrix& matrix, int i, std::span<const PanelRow> panel) {
  PanelRow sum{};
  for (SparseMatrix::InnerIterator entry(matrix, i); entry; ++entry) {
    for (int c = 0; c < panel_width; ++c) sum[c] += entry.value() * panel[entry.index()][c];
  }
  return sum;
}

}  // namespace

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

void resize_entries(SparseMatrix& matrix, Eigen::Index entries, Eigen::Index room) {
  constexpr Eigen::Index most = std::numeric_limits<int>::max();
  if (entries > most) throw InputError("an operator would have over 2^31 entries; use fewer levels");
  if (entries > matrix.data().allocatedSize()) {
    matrix.data().reserve(std::min(room, most) - matrix.data().size());
    detail::prefer_huge_pages(matrix.valuePtr(), matrix.data().allocatedSize() * sizeof(double));
    detail::prefer_huge_pages(matrix.innerIndexPtr(), matrix.data().allocatedSize() * sizeof(int));
  }
  matrix.resizeNonZeros(entries);
}

SparseMatrix sparse_rows(Eigen::Index rows, Eigen::Index columns, const std::function<void(int, RowBuilder&)>& fill) {
  struct Block {
    std::vector<int> columns;
    std::vector<double> values;
    Eigen::Index offset = 0;
  };
  constexpr int block_rows = 512;
  constexpr int wave_rows = 32 * block_rows;
  std::vector<Block> blocks((std::min<Eigen::Index>(rows, wave_rows) + block_rows - 1) / block_rows);
  SparseMatrix matrix(rows, columns);
  tbb::enumerable_thread_specific<RowBuilder> builders(static_cast<int>(columns));
  // Rows are built a wave at a time in small buffers, and copied to their place once their sizes are known.
  for (int first = 0; first < rows; first += wave_rows) {
    const int count = std::min(wave_rows, static_cast<int>(rows) - first);
    int* const row_end = matrix.outerIndexPtr() + first + 1;
    parallel_blocks(count, block_rows, [&](int begin, int end) {
      RowBuilder& row = builders.local();
      Block block = std::move(blocks[begin / block_rows]);
      block.columns.clear();
      block.values.clear();
      for (int i = begin; i < end; ++i) {
        fill(first + i, row);
        row.flush(block.columns, block.values);
        row_end[i] = static_cast<int>(block.columns.size());
      }
      blocks[begin / block_rows] = std::move(block);
    });
    Eigen::Index entries = matrix.data().size();
    for (int b = 0; b * block_rows < count; ++b)
      blocks[b].offset = std::exchange(entries, entries + std::ssize(blocks[b].values));
    // Room that is never touched costs nothing, so the guess at the whole is generous.
    resize_entries(matrix, entries, first + count == rows ? entries : 2 * entries * rows / (first + count));
    parallel_blocks(count, block_rows, [&](int begin, int end) {
      const Block& block = blocks[begin / block_rows];
      std::copy(block.columns.begin(), block.columns.end(), matrix.innerIndexPtr() + block.offset);
      std::copy(block.values.begin(), block.values.end(), matrix.valuePtr() + block.offset);
      for (int i = begin; i < end; ++i) row_end[i] += static_cast<int>(block.offset);
    });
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
  const Eigen::Index chunk = std::max<Eigen::Index>(32768, s.rows() / 64 + 1);
  SparseMatrix sum(s.cols(), s.cols());
  for (Eigen::Index begin = 0; begin < s.rows(); begin += chunk) {
    const Eigen::Index count = std::min(chunk, s.rows() - begin);
    const SparseMatrix left = s.middleRows(begin, count).transpose();
    const SparseMatrix right = multiply(m.middleRows(begin, count), s);
    sparse_rows(s.cols(), s.cols(), [&](int i, RowBuilder& row) {
      row.add_row(sum, i, 1);
      for (SparseMatrix::InnerIterator entry(left, i); entry; ++entry) row.add_row(right, entry.index(), entry.value());
    }).swap(sum);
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

Eigen::MatrixXd large_matrix(Eigen::Index rows, Eigen::Index columns) {
  Eigen::MatrixXd matrix(rows, columns);
  detail::prefer_huge_pages(matrix.data(), matrix.size() * sizeof(double));
  return matrix;
}

Eigen::MatrixXd times_columns(const SparseMatrix& matrix, const Eigen::Ref<const Eigen::MatrixXd>& columns) {
  Eigen::MatrixXd product = large_matrix(matrix.rows(), columns.cols());
  Buffer<PanelRow> panel(columns.rows());
  for (Eigen::Index first = 0; first < columns.cols(); first += panel_width) {
    const Eigen::Index width = std::min<Eigen::Index>(panel_width, columns.cols() - first);
    parallel_for(static_cast<int>(columns.rows()), [&](int i) {
      for (int c = 0; c < panel_width; ++c) panel[i][c] = c < width ? columns(i, first + c) : 0;
    });
    parallel_blocks(static_cast<int>(matrix.rows()), default_block / 8, [&](int begin, int end) {
      for (int i = begin; i < end; ++i) {
        const PanelRow sum = row_times_panel(matrix, i, panel);
        for (int c = 0; c < width; ++c) product(i, first + c) = sum[c];
      }
    });
  }
  return product;
}

}  // namespace subfield
