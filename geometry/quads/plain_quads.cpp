#include "subfield/geometry/quads/plain_quads.h"

#include <algorithm>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/quads/crossings.h"
#include "subfield/geometry/quads/face_pairs.h"
#include "subfield/geometry/quads/mending.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/quads/relaxation.h"
#include "subfield/geometry/quads/uncrossing.h"
#include "subfield/geometry/remeshing/mesh_of_count.h"
#include "subfield/geometry/remeshing/squaring.h"

namespace subfield {
namespace {

/// With the diagonals from their corners 0, the quads cover the mesh exactly.
GridQuads cut_at_middles(const TriangleMesh& mesh, std::span<const int> diagonals) {
  GridQuads grid;
  const auto add_vertex = [&](const Vec3& position, bool is_corner = false) {
    grid.positions.push_back(position);
    grid.is_corner.push_back(is_corner);
    return static_cast<int>(grid.positions.size()) - 1;
  };
  for (int v = 0; v < mesh.vertex_count(); ++v) add_vertex(mesh.position(v), mesh.kind(v) == VertexKind::corner);
  std::vector<int> middles(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    middles[h] = mesh.owns_edge(h) ? add_vertex(mesh.corner(h) + mesh.edge(h) / 2) : middles[mesh.twin(h)];
  const auto if_sharp = [&](int h) { return mesh.is_sharp(h) ? h : -1; };
  for (int f = 0; f < mesh.face_count(); ++f) {
    const int diagonal = diagonals[f];
    const int centre = diagonal < 0 ? add_vertex(mesh.barycentre(f)) : middles[diagonal];
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (h == diagonal) continue;
      const int before = prev(h) == diagonal ? prev(mesh.twin(diagonal)) : prev(h);
      grid.quads.push_back({mesh.tail(h), middles[h], centre, middles[before]});
      grid.normals.push_back(mesh.normal(f));
      grid.sharp_halfedges.insert(grid.sharp_halfedges.end(), {if_sharp(h), -1, -1, if_sharp(before)});
    }
  }
  return grid;
}

/// Even faces keep a shape best. Among creases they would make skew quads, so there they are the halves of squares.
TriangleMesh faces_to_pair(const InputSurface& surface, int quads) {
  constexpr double quads_per_face = 2.3;  // Two for a face that is paired, and three for one that is not.
  constexpr double quads_per_square = 4.3;
  constexpr int faces_per_square = 7;
  if (!surface.mesh().has_creases())
    return uncrossed_mesh_of_count(surface, std::max(1, static_cast<int>(quads / quads_per_face))).to_mesh();
  const int squares = std::max(1, static_cast<int>(quads / quads_per_square));
  DrapedMesh halves = uncrossed_mesh_of_count(surface, faces_per_square * squares);
  square_up(halves, squares);
  return halves.to_mesh();
}

}  // namespace

QuadMesh quads_of_faces(const TriangleMesh& mesh, QuadrangulationReport& report) {
  GridQuads grid = cut_at_middles(mesh, std::vector<int>(mesh.face_count(), -1));
  report = {.features = grid.features(mesh)};
  return {std::move(grid.positions), std::move(grid.quads)};
}

QuadMesh quads_of_paired_faces(const InputSurface& surface, int quads, QuadrangulationReport& report) {
  constexpr double least_jacobian = 0.05;
  const TriangleMesh mesh = faces_to_pair(surface, quads);
  const GridQuads grid = cut_at_middles(mesh, diagonals_of_pairs(mesh));
  DrapedQuads draped(grid, mesh, surface);
  mend_quads(draped, 0);
  relax_quads(draped);
  mend_quads(draped, fair_soundness);

  CrossedQuads crossed({draped.positions(), grid.quads}, surface.nearest());
  retreat(crossed, grid.positions, least_jacobian);
  shrink_crossings(crossed);
  QuadMesh result{crossed.positions(), grid.quads};
  report = {.distance = distance_to_input(quad_surface(result), surface),
            .parted_vertices = crossed.moved_vertices(),
            .crossing_quads = static_cast<int>(crossed.crossing_quads().size()),
            .features = grid.features(mesh)};
  return result;
}

}  // namespace subfield
