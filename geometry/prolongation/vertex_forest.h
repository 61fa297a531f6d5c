#pragma once

#include <cstdint>

#include "subfield/geometry/remeshing/decimation.h"

namespace subfield {

/// The original mesh's vertices as a forest: each removed one is a child of the one that it went into.
///
/// They are numbered tree by tree, with neighbouring trees in a row, so that numbers that are close lie close on the
/// surface. A *block* is a run of whole trees. Splitting a vertex makes no two trees neighbours that were not, so
/// blocks that share no face of the decimation never share one, and can be edited at once.
class VertexForest {
 public:
  /// Throws InputError unless the decimation accounts for each of this many vertices once.
  VertexForest(const Decimation& decimation, int vertex_count);

  int vertex_count() const { return static_cast<int>(numbers_.size()); }
  /// Of the original mesh's vertex.
  int number(int original_vertex) const { return numbers_[original_vertex]; }
  int original(int v) const { return originals_[v]; }

  /// The decimation's own vertices have generation 0. Those of its last pass return as generation 1, and so on.
  int generation(int v) const { return generations_[v]; }
  /// The collapse that removed `v`, in the forest's numbers.
  const Collapse& collapse_of(int v) const { return collapses_[v]; }

  struct Block {
    int begin = 0;
    int end = 0;
  };
  /// All blocks, in groups of which no two share a face. They do not depend on the number of threads.
  const std::vector<std::vector<Block>>& independent_groups() const { return groups_; }

 private:
  std::vector<Block> number_vertices(const Decimation& decimation);
  void group_blocks(const Decimation& decimation, const std::vector<Block>& blocks);

  Buffer<int> numbers_;
  Buffer<int> originals_;
  Buffer<std::uint16_t> generations_;
  Buffer<Collapse> collapses_;
  std::vector<std::vector<Block>> groups_;
};

/// For a decimation whose collapses cannot be undone as they say.
[[noreturn]] void refuse_decimation();

}  // namespace subfield
