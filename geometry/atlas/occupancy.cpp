#include "subfield/geometry/atlas/occupancy.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/atlas/raster.h"

namespace subfield {
namespace {

/// By row and column.
using CellMask = Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Footprint footprint_of(const CellMask& mask) {
  Footprint footprint{static_cast<int>(mask.cols()), static_cast<int>(mask.rows())};
  for (int row = 0; row < footprint.height; ++row) {
    const bool* begin = &mask(row, 0);
    const bool* end = begin + footprint.width;
    for (const bool* first = std::find(begin, end, true); first != end;) {
      const bool* beyond = std::find(first, end, false);
      footprint.runs.push_back({row, static_cast<int>(first - begin), static_cast<int>(beyond - first)});
      first = std::find(beyond, end, true);
    }
  }
  std::ranges::stable_sort(footprint.runs, std::greater(), &Footprint::Run::length);
  return footprint;
}

Footprint upside_down(Footprint footprint) {
  for (Footprint::Run& run : footprint.runs)
    run = {footprint.height - 1 - run.row, footprint.width - run.first - run.length, run.length};
  return footprint;
}

}  // namespace

std::array<Footprint, 4> footprints_of(std::span<const std::array<Complex, 2>> outline, double reach, int columns,
                                       int rows) {
  CellMask mask = CellMask::Zero(rows, columns);
  std::vector<std::pair<int, double>> crossings;  // Of the rows' middles.
  for (const std::array<Complex, 2>& edge : outline) {
    for_each_row_near(edge[0], edge[1], reach, columns, rows, [&](int row, int first, int last) {
      std::fill_n(&mask(row, first), last - first + 1, true);
      if (passage_of_height(edge[0], edge[1], row + 0.5) != 0)
        crossings.emplace_back(row, x_at_height(edge[0], edge[1], row + 0.5));
    });
  }
  std::ranges::sort(crossings);
  for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
    const int first = cell_at(crossings[i].second, columns);
    std::fill_n(&mask(crossings[i].first, first), cell_at(crossings[i + 1].second, columns) - first + 1, true);
  }
  const Footprint upright = footprint_of(mask);
  const Footprint turned = footprint_of(mask.colwise().reverse().transpose());
  return {upright, turned, upside_down(upright), upside_down(turned)};
}

Occupancy::Occupancy(int side)
    : side_(side), ahead_(static_cast<std::size_t>(side) * side), longest_(side, static_cast<std::int16_t>(side)) {
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column)
      ahead_[row * side + column] = static_cast<std::int16_t>(side - column);
  }
}

std::optional<Occupancy::Place> Occupancy::lowest_place(const Footprint& footprint, int first_row, int end_row) const {
  const std::vector<Footprint::Run>& runs = footprint.runs;
  std::size_t tested = 0;  // The run that failed last is tested first.
  for (int row = first_row; row + footprint.height <= end_row; ++row) {
    if (longest_[row + runs[0].row] < runs[0].length) continue;
    std::size_t fitting = 0;
    for (int column = 0; column + footprint.width <= side_;) {
      const Footprint::Run& run = runs[tested];
      const std::int16_t* cell = &ahead_[(row + run.row) * side_ + column + run.first];
      if (*cell < run.length) {
        column += *cell < 0 ? -*cell : *cell - cell[*cell];
        fitting = 0;
      } else if (++fitting == runs.size()) {
        return Place{column, row};
      } else if (++tested == runs.size()) {
        tested = 0;
      }
    }
  }
  return std::nullopt;
}

void Occupancy::take(const Footprint& footprint, Place place) {
  for (const Footprint::Run& run : footprint.runs) {
    std::int16_t* cells = &ahead_[static_cast<std::size_t>(place.row + run.row) * side_];
    const int first = place.column + run.first;
    const int end = first + run.length;
    int taken = end < side_ && cells[end] < 0 ? -cells[end] : 0;
    int column = end - 1;
    for (; column >= first || (column >= 0 && cells[column] < 0); --column)
      cells[column] = static_cast<std::int16_t>(-++taken);
    for (std::int16_t free = 0; column >= 0 && cells[column] > 0; --column) cells[column] = ++free;

    std::int16_t& longest = longest_[place.row + run.row] = 0;
    for (column = 0; column < side_; column += std::abs(cells[column])) longest = std::max(longest, cells[column]);
  }
}

}  // namespace subfield
