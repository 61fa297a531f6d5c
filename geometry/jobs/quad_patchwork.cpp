#include "subfield/geometry/jobs/quad_patchwork.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/conforming/joining.h"
#include "subfield/geometry/conforming/rewiring.h"
#include "subfield/geometry/jobs/quad_ladder.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The creases between patches, as if they were junctions of two pages.
Junctions seams_between_patches(const TriangleMesh& mesh) {
  const std::vector<int> patches = patch_numbers(mesh);
  Junctions seams(numbers_below(mesh.vertex_count()));
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) > h && patches[face_of(h)] != patches[face_of(mesh.twin(h))])
      seams.edges.push_back({h, mesh.twin(h)});
  }
  return seams;
}

LinedQuads quads_of_patch(const SheetQuads& patch, PieceOrder order, double share) {
  order.quads = std::max(1, static_cast<int>(std::lround(share * order.quads)));
  order.share *= share;
  order.mirrors = {};
  order.steering = {};
  order.layout = Layout::off;
  order.sources = steps::Sources::left_out;
  order.is_patch = order.has_junctions = true;
  const PieceQuads quads = climb_ladder(LinedPiece(patch.piece.mesh, order), order, {});
  return {quads, quads.features};
}

}  // namespace

LinedQuads quads_patch_by_patch(const Footing& piece, const PieceOrder& order) {
  const TriangleMesh& whole = piece.surface.mesh;
  Sheets cut(whole, seams_between_patches(whole));
  const std::vector<JunctionLine> lines = cut.find_lines();
  std::deque<SheetQuads> patches;
  for (Piece& patch : pieces_of(cut.mesh)) patches.emplace_back(std::move(patch), order.diagonal);
  parallel_tasks(static_cast<int>(patches.size()), [&](int p) {
    patches[p].quads = quads_of_patch(patches[p], order, patches[p].surface.area() / piece.target.area());
  });
  const std::vector<int> numbers = join_sheets(patches, cut.mesh, lines, StripRoutes::turning);

  LinedQuads apart = all_quads_of(patches);
  const QuadRings rings = rings_of(apart.mesh);
  for (int side = 0; side < rings.side_count(); ++side) {
    if (rings.twin(side) < 0) apart.features.creases.push_back({rings.tail(side), rings.head(side)});
  }
  LinedQuads quads = welded(apart, numbers);
  const QuadRings joined_rings = rings_of(quads.mesh);
  std::erase_if(quads.features.creases, [&](const VertexPair& edge) {
    return joined_rings.find_side(edge[0], edge[1]) < 0 || joined_rings.find_side(edge[1], edge[0]) < 0;
  });
  // The vertices of the seams are free to slide again.
  SheetQuads sheet(piece_of(whole, numbers_below(whole.face_count())), order.diagonal);
  sheet.quads = quads;
  sheet.quads.mesh.vertices = RedrapedQuads(quads, sheet.surface).settled();
  rewire_worst_quads(sheet, Rim::slides);
  return sheet.quads;
}

}  // namespace subfield
