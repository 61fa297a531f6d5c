#pragma once

namespace subfield {

/// Throws InputError unless it is from 1 to `max_cells`.
void require_cell_count(int cells);

/// Throws InputError if so many quads are far beyond `max_cells`, or do not fit in memory.
void require_quads_fit(double quads);

/// Whether a map has not had to grow far beyond the count of cells that was asked for.
inline bool is_near_count(double cells, int asked) {
  constexpr double tolerated_excess = 1.1;
  return cells <= tolerated_excess * asked;
}

}  // namespace subfield
