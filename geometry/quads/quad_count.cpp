#include "subfield/geometry/quads/quad_count.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {

void require_cell_count(int cells) {
  if (cells < 1 || cells > max_cells)
    throw InputError(fmt::format("the number of cells must be from 1 to {}, not {}", max_cells, cells));
}

void require_quads_fit(double quads) {
  if (!(quads <= 2.0 * max_cells))
    throw InputError(fmt::format("the map has {:.3g} cells; the limit is {}", quads, max_cells));
  require_memory(bytes_per_quad * quads, fmt::format("a mesh of {:.0f} quads", quads));
}

}  // namespace subfield
