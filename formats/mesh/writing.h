#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/io/row_writer.h"

/// What the writers of text share.
namespace subfield {

/// The first `width` entries of a table's row, over `divisor`, each after a space. A missing one is 0.
inline void append_entries(RowBuffer& text, const Dataset& table, std::size_t row, std::size_t width = SIZE_MAX,
                           double divisor = 1) {
  for (std::size_t c = 0; c < std::min(width, width_of(table)); ++c) {
    const double value = entry(table, row, c);
    text << ' ' << (std::isnan(value) ? 0 : value / divisor);
  }
}

/// Of colours with alpha.
inline bool is_opaque(const Dataset& colors) {
  const double full = full_intensity(colors);
  for (std::size_t row = 0; row < row_count(colors); ++row) {
    if (entry(colors, row, 3) < full) return false;
  }
  return true;
}

}  // namespace subfield
