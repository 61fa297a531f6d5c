#include "subfield/geometry/quantization/quad_rings.h"

#include <algorithm>
#include <numeric>

namespace subfield {

QuadRings::QuadRings(std::span<const Quad> quads, int vertex_count)
    : quads_(quads), first_(vertex_count + 1, 0), sides_(4 * quads.size()) {
  for (int side = 0; side < side_count(); ++side) ++first_[tail(side)];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  for (int side = side_count() - 1; side >= 0; --side) sides_[--first_[tail(side)]] = side;
}

int QuadRings::find_side(int from, int to) const {
  for (const int side : sides_from(from)) {
    if (head(side) == to) return side;
  }
  return -1;
}

bool QuadRings::is_pinched(int side) const {
  const std::span<const int> ring = sides_from(tail(side));
  return std::any_of(ring.begin(), ring.end(),
                     [&](int other) { return other != side && (other / 4 == side / 4 || head(other) == head(side)); });
}

}  // namespace subfield
