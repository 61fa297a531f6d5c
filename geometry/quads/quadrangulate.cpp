#include "subfield/geometry/quads/quadrangulate.h"

#include <fmt/format.h>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quads/mending.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/quads/relaxation.h"
#include "subfield/geometry/quads/separation.h"
#include "subfield/geometry/quads/tightening.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

GridQuads cells_of_map(const TriangleMesh& mesh, const CornerUVs& uv) {
  require_uvs_fit(mesh, uv);
  const double cells = map_area(uv);
  if (!(cells <= 2.0 * max_cells))
    throw InputError(fmt::format("the map has {:.3g} cells; the limit is {}", cells, max_cells));
  require_quads_fit(cells);
  GridQuads grid(mesh, uv);
  if (grid.quads.empty()) throw InputError("the map has no whole cell; ask for more cells");
  return grid;
}

}  // namespace

void require_quads_fit(double quads) {
  require_memory(bytes_per_quad * quads, fmt::format("a mesh of {:.0f} quads", quads));
}

QuadMesh quadrangulate(const TriangleMesh& mesh, const CornerUVs& uv, const TriangleMesh& surface,
                       const QuadrangulationOptions& options, QuadrangulationReport* report) {
  return quadrangulate(mesh, uv, InputSurface(surface, mesh.has_creases()), options, report);
}

QuadMesh quadrangulate(const TriangleMesh& mesh, const CornerUVs& uv, const InputSurface& surface,
                       const QuadrangulationOptions& options, QuadrangulationReport* report) {
  const GridQuads grid = cells_of_map(mesh, uv);
  DrapedQuads draped(grid, mesh, surface);
  mend_quads(draped, 0);
  if (options.relax) {
    relax_quads(draped);
    mend_quads(draped, fair_soundness);
  }
  Buffer<Quad> faces = options.relax ? tighten_quads(draped) : grid.quads;
  const int lifted = lift_inverted_quads(draped);
  const SeparatedQuads separated = separate_quads({draped.positions(), std::move(faces)}, surface.nearest());
  if (report != nullptr) {
    *report = {grid.has_free_boundary,
               lifted,
               distance_to_input(quad_surface(separated.quads), surface),
               separated.moved_vertices,
               static_cast<int>(separated.crossing.size()),
               grid.features(mesh)};
  }
  return separated.quads;
}

}  // namespace subfield
