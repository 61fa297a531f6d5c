#include "subfield/geometry/atlas/quad_atlas.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "subfield/geometry/atlas/quad_blocks.h"
#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/atlas/rectangle_packing.h"
#include "subfield/geometry/atlas/texture_size.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_shape.h"

namespace subfield {
namespace {

/// The chains of quads across opposite sides, with the width that each is to have in the texture.
class Strips {
 public:
  Strips(const QuadMesh& quads, std::span<const int> twins) : of_side_(twins.size()) {
    DisjointSets sets(static_cast<int>(twins.size()));
    for (int side = 0; side < std::ssize(twins); ++side) {
      sets.unite(side, side_after(side, 2));
      if (twins[side] >= 0) sets.unite(side, twins[side]);
    }
    int count = 0;
    for (int side = 0; side < std::ssize(twins); ++side)
      of_side_[side] = sets.find(side) == side ? count++ : of_side_[sets.find(side)];
    choose_widths(quads, count);
  }

  /// That of the strip which crosses a side, if all quads together have about `scale` squared texels. Each strip rounds
  /// at another fraction, so that strips of one width do not all grow at once.
  int texels_along(int side, double scale) const {
    constexpr double golden = std::numbers::phi - 1;
    const int strip = of_side_[side];
    return std::max(1, static_cast<int>(scale * widths_[strip] + std::fmod(0.5 + strip * golden, 1.0)));
  }

 private:
  /// They make the stretch least for the area that they take. That is the sum of area (length / width)^2 over both ways
  /// through each quad, so a width's cube is its strip's sum of area length^2, over that of the crossing widths.
  void choose_widths(const QuadMesh& quads, int count) {
    constexpr int rounds = 6;  // Each leaves a third of the error.
    Eigen::ArrayXd demands = Eigen::ArrayXd::Zero(count);
    for (int q = 0; q < std::ssize(quads.faces); ++q) {
      const std::array<double, 4> lengths = QuadShape(corners_of(quads.faces[q], quads.vertices)).lengths;
      const double area = (lengths[0] + lengths[2]) * (lengths[1] + lengths[3]);
      for (int c = 0; c < 4; ++c) demands[of_side_[4 * q + c]] += area * lengths[c] * lengths[c];
    }
    demands = demands.maxCoeff() > 0 ? (demands / demands.maxCoeff()).max(1e-24).eval() : demands + 1;
    widths_.setOnes(count);
    for (int round = 0; round < rounds; ++round) {
      Eigen::ArrayXd lengths = Eigen::ArrayXd::Zero(count);
      for (int side = 0; side < std::ssize(of_side_); ++side)
        lengths[of_side_[side]] += widths_[of_side_[side_after(side, 1)]];
      widths_ = (demands / lengths).pow(1.0 / 3);
    }
    double area = 0;
    for (std::size_t side = 0; side < of_side_.size(); side += 4)
      area += widths_[of_side_[side]] * widths_[of_side_[side + 1]];
    widths_ /= std::sqrt(area);
  }

  std::vector<int> of_side_;
  Eigen::ArrayXd widths_;
};

class BlockLayout {
 public:
  BlockLayout(const QuadMesh& quads, Buffer<int> twins, std::span<const VertexPair> creases) : strips_(quads, twins) {
    const QuadRings rings = rings_of(quads);
    for (const auto& [a, b] : creases) {
      if (const int side = rings.find_side(a, b); side >= 0 && twins[side] >= 0)
        twins[std::exchange(twins[side], -1)] = -1;
    }
    blocks_ = quad_blocks(twins);
    corner_count_ = twins.size();
  }

  std::size_t block_count() const { return blocks_.size(); }

  /// At the largest scale that a bisection finds to fit.
  std::optional<Buffer<Complex>> pack(int size, int padding) const {
    constexpr int halvings = 10;
    constexpr int least_cuts = 12;
    const int most_cuts = least_cuts + static_cast<int>(2 * std::sqrt(blocks_.size()));
    std::optional<Packing> best;
    double scale = 0;
    for (int halving = 1; halving <= halvings; ++halving) {
      const double step = std::ldexp(size, -halving);
      std::vector<Ticks> ticks = ticks_at(scale + step);
      if (auto placed = pack_rectangles(ticks, size, padding, most_cuts)) {
        best = {std::move(ticks), std::move(*placed)};
        scale += step;
      }
    }
    return best ? std::optional(uvs_of(*best, size)) : std::nullopt;
  }

 private:
  struct Packing {
    std::vector<Ticks> ticks;
    std::vector<PlacedRectangle> placed;
  };

  std::vector<Ticks> ticks_at(double scale) const {
    std::vector<Ticks> all(blocks_.size(), {{{0}, {0}}});
    for (std::size_t i = 0; i < all.size(); ++i) {
      auto& [xs, ys] = all[i];
      for (int column = 0; column < blocks_[i].columns; ++column)
        xs.push_back(xs.back() + strips_.texels_along(blocks_[i].side(column, 0), scale));
      for (int row = 0; row < blocks_[i].rows(); ++row)
        ys.push_back(ys.back() + strips_.texels_along(side_after(blocks_[i].side(0, row), 1), scale));
    }
    return all;
  }

  Buffer<Complex> uvs_of(const Packing& packing, int size) const {
    Buffer<Complex> uv(corner_count_);
    for (const PlacedRectangle& part : packing.placed) {
      const Ticks& ticks = packing.ticks[part.rectangle];
      const auto point_at = [&](int column, int row) {
        const int x = ticks[0][column] - ticks[0][part.first[0]];
        const Complex local = part.is_turned ? Complex(ticks[1][part.last[1]] - ticks[1][row], x)
                                             : Complex(x, ticks[1][row] - ticks[1][part.first[1]]);
        return (local + Complex(part.place[0], part.place[1])) / static_cast<double>(size);
      };
      for (int row = part.first[1]; row < part.last[1]; ++row) {
        for (int column = part.first[0]; column < part.last[0]; ++column) {
          const int lower = blocks_[part.rectangle].side(column, row);
          for (int c = 0; c < 4; ++c) uv[side_after(lower, c)] = point_at(column + int{c == 1 || c == 2}, row + c / 2);
        }
      }
    }
    return uv;
  }

  Strips strips_;
  std::vector<QuadBlock> blocks_;
  std::size_t corner_count_ = 0;
};

}  // namespace

Atlas quad_atlas(const QuadMesh& quads, const TextureOptions& options, std::span<const VertexPair> creases) {
  options.require_valid();
  if (quads.faces.empty()) return {.padding = options.padding};
  const BlockLayout layout(quads, twin_sides(quads), creases);
  PackedUVs packed = packed_at_fitting_size(options, layout.block_count(),
                                            [&](int size) { return layout.pack(size, options.padding); });
  return measured_atlas(quads, std::move(packed.uv), packed.texture_size, options.padding);
}

}  // namespace subfield
