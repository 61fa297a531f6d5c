#include "subfield/geometry/quantization/quad_rings.h"

#include <algorithm>
#include <numeric>

namespace subfield {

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

bool QuadRings::shares_diagonal(int side) const {
  const int opposite = tail(next_side(next_side(side)));
  const auto has_opposite = [&](int other) { return std::ranges::count(quad(other / 4), opposite) > 0; };
  return std::ranges::count_if(sides_from(tail(side)), has_opposite) > 1;
}

}  // namespace subfield
