#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/array.h"
#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/number_lists.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// Side 4 q + c goes from corner c of quad q to the next corner. It also names that corner.
constexpr int next_side(int side) { return (side & ~3) | ((side + 1) & 3); }
constexpr int previous_side(int side) { return (side & ~3) | ((side + 3) & 3); }

/// The sides out of each vertex, for any list of quads. That must outlive it.
class QuadRings {
 public:
  QuadRings(std::span<const Quad> quads, int vertex_count)
      : quads_(quads), sides_(vertex_count, side_count(), [this](int side) { return tail(side); }) {}

  int vertex_count() const { return sides_.count(); }
  int quad_count() const { return static_cast<int>(quads_.size()); }
  int side_count() const { return 4 * quad_count(); }
  const Quad& quad(int q) const { return quads_[q]; }
  int tail(int side) const { return quads_[side / 4][side % 4]; }
  int head(int side) const { return tail(next_side(side)); }

  /// Ascending.
  std::span<const int> sides_from(int v) const { return sides_[v]; }

  /// The first side from `from` to `to`; -1 if there is none.
  int find_side(int from, int to) const;
  int twin(int side) const { return find_side(head(side), tail(side)); }
  bool owns_edge(int side) const { return tail(side) < head(side) || twin(side) < 0; }

  /// Whether its quad has its tail twice, or another side has the same two ends.
  bool is_pinched(int side) const;
  /// Whether another quad has both ends of the diagonal from this corner, as around a tube of three or four, or at a
  /// doublet.
  bool shares_diagonal(int side) const;

 private:
  std::span<const Quad> quads_;
  NumberLists sides_;
};

}  // namespace subfield
