#include "subfield/geometry/quads/quadrangulate.h"

#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quads/measured_quads.h"
#include "subfield/geometry/quads/mending.h"
#include "subfield/geometry/quads/quad_count.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/quads/relaxation.h"
#include "subfield/geometry/quads/tightening.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

GridQuads cells_of_map(const TriangleMesh& mesh, const CornerUVs& uv) {
  require_uvs_fit(mesh, uv);
  require_quads_fit(map_area(uv));
  GridQuads grid(mesh, uv);
  if (grid.quads.empty()) throw InputError("the map has no whole cell; ask for more cells");
  return grid;
}

QuadMesh drape_cells(const GridQuads& grid, const TriangleMesh& mesh, const InputSurface& surface,
                     const QuadrangulationOptions& options, QuadrangulationReport* report) {
  DrapedQuads draped(grid, mesh, surface);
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

}  // namespace

QuadMesh quadrangulate(const TriangleMesh& mesh, const CornerUVs& uv, const TriangleMesh& surface,
                       const QuadrangulationOptions& options, QuadrangulationReport* report) {
  const GridQuads grid = cells_of_map(mesh, uv);
  return drape_cells(grid, mesh, InputSurface(surface, mesh.has_creases()), options, report);
}

MeasuredQuads quadrangulate_and_measure(const TriangleMesh& mesh, const CornerUVs& uv, const TriangleMesh& surface,
                                        const TriangleMesh& input, const QuadrangulationOptions& options) {
  const auto [grid, target] =
      side_by_side([&] { return cells_of_map(mesh, uv); }, [&] { return InputSurface(surface, mesh.has_creases()); });
  MeasuredQuads result;
  result.quads = drape_cells(grid, mesh, target, options, &result.report);
  const bool is_input = surface.levels() == 0 && surface.positions().data() == input.positions().data() &&
                        surface.faces().data() == input.faces().data();
  result.distance =
      is_input ? target.relative_distance(quad_surface(result.quads)) : distance_to_input(result.quads, input);
  return result;
}

}  // namespace subfield
