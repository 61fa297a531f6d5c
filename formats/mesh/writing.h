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

}  // namespace subfield
