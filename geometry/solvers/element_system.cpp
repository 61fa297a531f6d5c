#include "subfield/geometry/solvers/element_system.h"

#include <algorithm>

#include "subfield/geometry/error.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

template <int Width>
ElementSystem<Width>::ElementSystem(int node_count, std::span<const int> first, std::span<const int> nodes)
    : first_(first.begin(), first.end()), nodes_(nodes.begin(), nodes.end()) {
  const int elements = static_cast<int>(first.size()) - 1;
  const SparseMatrix touching = transpose(sparse_rows(elements, node_count, [&](int e, RowBuilder& row) {
    for (int i = first[e]; i < first[e + 1]; ++i) row.add(nodes[i], 1);
  }));
  const SparseMatrix lower = sparse_rows(node_count, node_count, [&](int node, RowBuilder& row) {
    row.add(node, 1);
    for (SparseMatrix::InnerIterator e(touching, node); e; ++e) {
      for (int i = first[e.index()]; nodes[i] < node; ++i) row.add(nodes[i], 1);
    }
  });
  matrix_ = sparse_rows(Width * lower.rows(), Width * lower.rows(), [&](int i, RowBuilder& row) {
    for (SparseMatrix::InnerIterator entry(lower, i / Width); entry; ++entry) {
      for (int c = 0; c < Width; ++c) row.add(Width * entry.index() + c, 1);
    }
  });
  for (int e = 0; e < elements; ++e) {
    first_slot_.push_back(slots_.size());
    for (int i = first[e]; i < first[e + 1]; ++i) {
      const int* begin = lower.innerIndexPtr() + lower.outerIndexPtr()[nodes[i]];
      const int* end = lower.innerIndexPtr() + lower.outerIndexPtr()[nodes[i] + 1];
      for (int j = first[e]; j <= i; ++j)
        slots_.push_back(static_cast<int>(std::lower_bound(begin, end, nodes[j]) - begin));
    }
  }
}

template <int Width>
void ElementSystem<Width>::factor() {
  for (double damping = 1e-14; !cholesky_.factor(matrix_); damping *= 100) {
    if (damping > 1) throw SolverError("a linear system is singular; the mesh may have faces of nearly no area");
    matrix_.diagonal() *= 1 + damping;
  }
}

template class ElementSystem<2>;
template class ElementSystem<4>;

}  // namespace subfield
