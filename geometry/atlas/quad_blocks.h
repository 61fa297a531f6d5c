#pragma once

#include <span>
#include <vector>

namespace subfield {

/// Quads in rows and columns, each given by its lower side.
struct QuadBlock {
  int side(int column, int row) const { return sides[row * columns + column]; }
  int rows() const { return static_cast<int>(sides.size()) / columns; }

  int columns = 1;
  std::vector<int> sides;
};

/// Side `turns` further around its quad.
constexpr int side_after(int side, int turns) { return (side & ~3) | ((side + turns) & 3); }

/// Parts the quads into few, large blocks. `across` has the twin of each side, or -1 where a block must end.
std::vector<QuadBlock> quad_blocks(std::span<const int> across);

}  // namespace subfield
