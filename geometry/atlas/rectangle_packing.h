#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

namespace subfield {

/// A rectangle that may be cut at its ticks. Those of each axis ascend from 0 to its size, in texels.
using Ticks = std::array<std::vector<int>, 2>;

/// A part of one, in the texture.
struct PlacedRectangle {
  int rectangle = 0;
  /// The numbers of its first and its last tick, on each axis.
  std::array<int, 2> first = {};
  std::array<int, 2> last = {};
  /// Its lower left corner.
  std::array<int, 2> place = {};
  /// By a right angle, counter-clockwise.
  bool is_turned = false;
};

/// Packs them into a square, `padding` apart, the largest first. Where one finds no room, as much of it is cut off as
/// fits. Nothing if that takes more than so many cuts.
std::optional<std::vector<PlacedRectangle>> pack_rectangles(std::span<const Ticks> rectangles, int size, int padding,
                                                            int most_cuts);

}  // namespace subfield
