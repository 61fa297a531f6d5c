#pragma once

#include <string>

#include "subfield/geometry/error.h"
#include "subfield/geometry/quantization/quantize.h"

namespace subfield {

/// Throws InputError unless it is from 1 to `max_cells`, and a field of `n` vectors can have an integer-grid map.
inline void require_cell_count(int cells, int n = 4) {
  if (n != 4)
    throw InputError("an integer-grid map needs N = 4, as only quarter turns keep the grid; n is " + std::to_string(n));
  if (cells >= 1 && cells <= max_cells) return;
  throw InputError("the number of cells must be from 1 to " + std::to_string(max_cells) + ", not " +
                   std::to_string(cells));
}

/// Whether a map has not had to grow far beyond the count of cells that was asked for.
inline bool is_near_count(double cells, int asked) {
  constexpr double tolerated_excess = 1.1;
  return cells <= tolerated_excess * asked;
}

}  // namespace subfield
