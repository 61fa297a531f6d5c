#pragma once

namespace subfield {

/// Throws InputError unless it is from 1 to `max_cells`.
void require_cell_count(int cells);

/// Throws InputError if so many quads are far beyond `max_cells`, or do not fit in memory.
void require_quads_fit(double quads);

}  // namespace subfield
