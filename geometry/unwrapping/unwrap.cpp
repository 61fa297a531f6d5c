#include "subfield/geometry/unwrapping/unwrap.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/prolongation/prolong.h"
#include "subfield/geometry/quads/quad_count.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/unwrapping/field_choice.h"

namespace subfield {
namespace {

void require_unwrappable(const TriangleMesh& mesh, const UnwrapOptions& options) {
  require_degree(options.n);
  if (options.n < 3) throw InputError(fmt::format("a valid map needs N of 3 or more, not {}", options.n));
  if (options.cells) require_cell_count(*options.cells);
  if (options.cells && options.n != 4)
    throw InputError(fmt::format("an integer-grid map needs N = 4, not {}", options.n));
  require_memory(prolongation_bytes(mesh.face_count(), options.n),
                 fmt::format("unwrapping {} faces", mesh.face_count()));
}

}  // namespace

Unwrapped unwrap(const TriangleMesh& mesh, const UnwrapOptions& options) {
  require_unwrappable(mesh, options);
  const Decimation decimation = decimate(mesh);
  const Candidate chosen = choose_field(mesh, decimation, options);
  const QuantizedField coarse = options.cells
                                    ? quantize(chosen.mesh, chosen.field, {.cells = *options.cells, .keep_faces = true})
                                    : QuantizedField{chosen.mesh, chosen.field, {}};
  const ProlongedField fine = prolong(mesh, decimation, coarse.mesh, coarse.field,
                                      {.constraints = options.constraints, .grid_lines = coarse.grid_lines});
  return {fine.mesh, fine.field,
          integrate(fine.mesh, fine.field, {.integer_grid = options.cells.has_value(), .seams = fine.seams})};
}

}  // namespace subfield
