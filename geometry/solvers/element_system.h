#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/solvers/cholesky.h"

namespace subfield {

/// The linear system of a Newton step, summed from dense elements whose unknowns never change: the pattern is built and
/// analysed once. Unknowns come in nodes of `Width` consecutive ones.
template <int Width>
class ElementSystem {
 public:
  using Block = Eigen::Matrix<double, Width, Width>;

  /// Element e joins `nodes[first[e]]` to `nodes[first[e + 1] - 1]`, which are distinct and ascending.
  ElementSystem(int node_count, std::span<const int> first, std::span<const int> nodes);

  void clear() { matrix_.coeffs().setZero(); }

  /// Adds `block(i, j)` for each pair j <= i of the element's nodes.
  template <class BlockOf>
  void add(int element, const BlockOf& block) {
    const int* slot = slots_.data() + first_slot_[element];
    for (int i = 0; i < first_[element + 1] - first_[element]; ++i) {
      const int* row_start = matrix_.outerIndexPtr() + Width * nodes_[first_[element] + i];
      for (int j = 0; j <= i; ++j, ++slot) {
        const Block values = block(i, j);
        for (int r = 0; r < Width; ++r) {
          for (int c = 0; c < Width; ++c) matrix_.valuePtr()[row_start[r] + Width * *slot + c] += values(r, c);
        }
      }
    }
  }

  /// What the first `factor` would do with the pattern. Another thread may add elements meanwhile.
  void analyze() { cholesky_.analyze(matrix_); }

  /// If rounding has cost the matrix its definiteness, its diagonal is raised until it factors.
  void factor();
  Eigen::VectorXd solve(const Eigen::VectorXd& rhs) const { return cholesky_.solve(rhs); }

 private:
  std::vector<int> first_;
  std::vector<int> nodes_;
  std::vector<std::size_t> first_slot_;
  /// For each pair of an element's nodes, the place of the lower one in the row of the higher one.
  std::vector<int> slots_;
  SparseMatrix matrix_;
  Cholesky cholesky_;
};

}  // namespace subfield
