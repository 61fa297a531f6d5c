#include "subfield/geometry/quads/quadrangulate.h"

#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quads/mending.h"
#include "subfield/geometry/quads/quad_count.h"
#include "subfield/geometry/quads/relaxation.h"
#include "subfield/geometry/quads/tightening.h"

namespace subfield {

QuadMesh quadrangulate(const TriangleMesh& mesh, const CornerUVs& uv, const TriangleMesh& surface,
                       const QuadrangulationOptions& options, QuadrangulationReport* report) {
  require_uvs_fit(mesh, uv);
  require_quads_fit(map_area(uv));
  const GridQuads grid(mesh, uv);
  if (grid.quads.empty()) throw InputError("the map has no whole cell; ask for more cells");
  const InputSurface input(surface, mesh.has_creases());
  DrapedQuads draped(grid, mesh, input);

  mend_quads(draped, 0);
  if (options.relax) {
    relax_quads(draped);
    mend_quads(draped, fair_soundness);
  }
  Buffer<Quad> quads = options.relax ? tighten_quads(draped) : grid.quads;
  const int lifted = lift_inverted_quads(draped);
  if (report != nullptr) *report = {.has_free_boundary = grid.has_free_boundary, .lifted_vertices = lifted};
  return {draped.positions(), std::move(quads)};
}

}  // namespace subfield
