#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/types.h"

/// Packing shapes as bitmaps, on a grid of unit cells.
namespace subfield {

/// The cells that a shape takes, from cell (0, 0) on.
struct Footprint {
  struct Run {
    int row = 0;
    int first = 0;
    int length = 0;
  };

  int width = 0;
  int height = 0;
  /// The longest first, as that is the most likely to find no room.
  std::vector<Run> runs = {};
};

/// Of the shape within these edges, if it is widened by `reach` along both axes: as it is, and after each quarter turn
/// counter-clockwise. It must then lie within so many columns and rows.
std::array<Footprint, 4> footprints_of(std::span<const std::array<Complex, 2>> outline, double reach, int columns,
                                       int rows);

/// A square of cells, of which some are taken.
class Occupancy {
 public:
  struct Place {
    int column = 0;
    int row = 0;
  };

  explicit Occupancy(int side);

  /// The lowest place at which it fits, and of those the leftmost. It looks only at the rows from `first_row` on, and
  /// at the places in which it ends below `end_row`.
  std::optional<Place> lowest_place(const Footprint& footprint, int first_row, int end_row) const;
  void take(const Footprint& footprint, Place place);

 private:
  int side_;
  /// Per cell, how many are free from it on, in its row. If it is taken, minus how many are.
  std::vector<std::int16_t> ahead_;
  /// Per row, the most of that.
  std::vector<std::int16_t> longest_;
};

}  // namespace subfield
