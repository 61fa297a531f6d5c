#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "subfield/geometry/types.h"

/// Shapes on a grid of unit cells. Cell (x, y) reaches from there to (x + 1, y + 1).
namespace subfield {

/// The cell, of so many, that has this coordinate or is nearest to it.
inline int cell_at(double coordinate, int cells) { return static_cast<int>(std::clamp(coordinate, 0.0, cells - 1.0)); }

/// Calls `visit(row, first, last)` with the columns of the cells that a segment touches, if it is widened by `reach`
/// along both axes.
template <class Visit>
void for_each_row_near(Complex from, Complex to, double reach, int columns, int rows, const Visit& visit) {
  if (from.imag() > to.imag()) std::swap(from, to);
  const Complex along = to - from;
  const auto x_at = [&](double y, double if_level) {
    const double share = along.imag() > 0 ? std::clamp((y - from.imag()) / along.imag(), 0.0, 1.0) : if_level;
    return from.real() + share * along.real();
  };
  for (int row = cell_at(from.imag() - reach, rows), top = cell_at(to.imag() + reach, rows); row <= top; ++row) {
    const double below = x_at(row - reach, 0);
    const double above = x_at(row + 1 + reach, 1);
    visit(row, cell_at(std::min(below, above) - reach, columns), cell_at(std::max(below, above) + reach, columns));
  }
}

/// Where a segment passes a height, which must lie between its ends. Both directions give the same number.
inline double x_at_height(Complex from, Complex to, double y) {
  if (from.imag() > to.imag()) std::swap(from, to);
  return from.real() + (y - from.imag()) / (to.imag() - from.imag()) * (to.real() - from.real());
}

/// 1 if a segment passes a height upward, -1 if downward, and else 0. An end at that height counts as below it.
inline int passage_of_height(Complex from, Complex to, double y) { return int{to.imag() > y} - int{from.imag() > y}; }

}  // namespace subfield
