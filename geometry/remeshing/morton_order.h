#pragma once

#include <cstdint>
#include <span>

#include "subfield/geometry/array.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// Of each coordinate.
inline constexpr int morton_bits = 11;

struct CodedPoint {
  /// The bits of the point's cell in a cubic grid, interleaved.
  std::uint64_t code;
  int number;
};

/// The points by ascending code, which keeps most that lie close in space close in the order.
Buffer<CodedPoint> morton_order(std::span<const Vec3> points);

}  // namespace subfield
