#include "subfield/report/picture/canvas.h"

#include <cstdint>

#include "subfield/formats/image/png.h"
#include "subfield/geometry/array.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/report/picture/tile.h"

namespace subfield {
namespace {

/// The first and last column and row of tiles that something may touch.
struct TileRange {
  using Index = std::int16_t;

  TileRange() = default;
  TileRange(const Vec3& low, const Vec3& high)
      : left(tile_at(low.x(), Tile::width)),
        right(tile_at(high.x(), Tile::width)),
        top(tile_at(low.y(), Tile::height)),
        bottom(tile_at(high.y(), Tile::height)) {}

  static Index tile_at(double pixel, int tile_size) {
    constexpr double far = 30'000;
    return static_cast<Index>(pixel > 0 ? std::min(pixel / tile_size, far) : 0);
  }

  Index left;
  Index right;
  Index top;
  Index bottom;
};

/// For each tile of a row, the items that may touch it, in order.
std::vector<std::vector<int>> items_by_column(const Buffer<TileRange>& ranges, int row, int columns) {
  std::vector<std::vector<int>> items(columns);
  for (int i = 0; i < std::ssize(ranges); ++i) {
    if (std::min(row - ranges[i].top, ranges[i].bottom - row) < 0) continue;  // One branch, and seldom taken wrongly.
    for (int column = ranges[i].left; column <= ranges[i].right && column < columns; ++column)
      items[column].push_back(i);
  }
  return items;
}

}  // namespace

std::string Canvas::png() const {
  Buffer<TileRange> face_ranges(surface_.faces.size());
  parallel_for(static_cast<int>(face_ranges.size()), [&](int f) {
    const auto corner = [&](int c) -> const Vec3& { return surface_.points[surface_.faces[f][c]]; };
    face_ranges[f] = {corner(0).cwiseMin(corner(1)).cwiseMin(corner(2)),
                      corner(0).cwiseMax(corner(1)).cwiseMax(corner(2))};
  });
  Buffer<TileRange> mark_ranges;
  for (const Mark& mark : marks_) {
    const Vec3 reach = Vec3::Constant(mark.radius);
    mark_ranges.push_back({mark.from.cwiseMin(mark.to) - reach, mark.from.cwiseMax(mark.to) + reach});
  }

  const int columns = (width_ + Tile::width - 1) / Tile::width;
  return png_of_bands(width_, height_, Tile::height, [&](int top, std::span<unsigned char> pixels) {
    const auto faces = items_by_column(face_ranges, top / Tile::height, columns);
    const auto marks = items_by_column(mark_ranges, top / Tile::height, columns);
    Tile tile;
    for (int column = 0; column < columns; ++column) {
      if (faces[column].empty() && marks[column].empty()) continue;
      tile.move_to(column * Tile::width, top);
      tile.draw_surface(surface_, faces[column]);
      for (const int m : marks[column]) tile.draw_mark(marks_[m]);
      tile.resolve(pixels, width_);
    }
  });
}

}  // namespace subfield
