#include "subfield/geometry/atlas/quad_blocks.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <numbers>

namespace subfield {
namespace {

class BlockGrower {
 public:
  explicit BlockGrower(std::span<const int> across)
      : across_(across),
        longest_(1 + static_cast<int>(longest_share * std::sqrt(across.size() / 4))),
        marks_(across.size() / 4, 0) {}

  bool is_taken(int quad) const { return marks_[quad] == taken; }
  void take(const QuadBlock& block) {
    for (const int side : block.sides) marks_[side / 4] = taken;
  }

  /// Adds a row on each of its four borders in turn, for as long as one fits.
  QuadBlock grown_from(int seed) {
    marks_[seed] = ++growth_;
    for (int b = 0; b < 4; ++b) borders_[b] = {4 * seed + b};
    std::array<bool, 4> is_open{true, true, true, true};
    for (int b = 0; std::ranges::count(is_open, true) > 0; b = (b + 1) % 4) is_open[b] = is_open[b] && add_row(b);

    QuadBlock block{static_cast<int>(borders_[0].size()), {borders_[0].begin(), borders_[0].end()}};
    for (std::size_t i = 0; block.rows() < std::ssize(borders_[1]); ++i)
      block.sides.push_back(across_[side_after(block.sides[i], 2)]);
    return block;
  }

 private:
  static constexpr int taken = -1;
  /// Of the side of a square of all quads.
  static constexpr double longest_share = 0.9;

  bool add_row(int b) {
    std::deque<int>& border = borders_[b];
    if (std::ssize(borders_[(b + 1) % 4]) >= longest_) return false;
    for (int before = -1; const int side : border) {
      const int entry = across_[side];
      if (entry < 0 || is_taken(entry / 4) || marks_[entry / 4] == growth_) return false;
      if (before >= 0 && across_[side_after(before, 3)] != side_after(entry, 1)) return false;
      marks_[entry / 4] = growth_;
      before = entry;
    }
    borders_[(b + 3) % 4].push_back(side_after(across_[border.front()], 1));
    borders_[(b + 1) % 4].push_front(side_after(across_[border.back()], 3));
    for (int& side : border) side = side_after(across_[side], 2);
    return true;
  }

  std::span<const int> across_;
  int longest_;
  /// Per quad, `taken`, or the latest growth that met it.
  std::vector<int> marks_;
  int growth_ = 0;
  /// The outer sides of the growing block, counter-clockwise.
  std::array<std::deque<int>, 4> borders_;
};

}  // namespace

std::vector<QuadBlock> quad_blocks(std::span<const int> across) {
  constexpr std::size_t seeds = 8;
  constexpr double golden = std::numbers::phi - 1;
  const int quads = static_cast<int>(across.size() / 4);
  // Seeds in this order are spread over the surface. Of the next few that are free, the best is taken.
  std::vector<std::pair<double, int>> order(quads);
  for (int q = 0; q < quads; ++q) order[q] = {std::fmod(q * golden, 1.0), q};
  std::ranges::sort(order);

  BlockGrower grower(across);
  std::vector<QuadBlock> blocks;
  std::vector<QuadBlock> candidates;
  for (auto next = order.begin();;) {
    for (; candidates.size() < seeds && next != order.end(); ++next) {
      if (!grower.is_taken(next->second)) candidates.push_back(grower.grown_from(next->second));
    }
    if (candidates.empty()) break;
    blocks.push_back(*std::ranges::max_element(candidates, {}, [](const QuadBlock& b) { return b.sides.size(); }));
    grower.take(blocks.back());
    std::erase_if(candidates, [&](const QuadBlock& block) {
      return std::ranges::any_of(block.sides, [&](int side) { return grower.is_taken(side / 4); });
    });
  }
  for (int q = 0; q < quads; ++q) {  // The seeds of some candidates that were given up.
    if (!grower.is_taken(q)) grower.take(blocks.emplace_back(grower.grown_from(q)));
  }
  return blocks;
}

}  // namespace subfield
