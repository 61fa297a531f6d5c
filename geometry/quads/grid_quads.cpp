#include "subfield/geometry/quads/grid_quads.h"

#include "subfield/geometry/quads/cell_complex.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Exact at a corner of the face.
Vec3 point_on_mesh(const TriangleMesh& mesh, const FixedPointMap& map, const FixedPointMap::Place& place) {
  const int first = 3 * place.face;
  const auto whole = static_cast<double>(exact_area(map.corner(first), map.corner(first + 1), map.corner(first + 2)));
  Vec3 point = Vec3::Zero();
  for (int h = first; h < first + 3; ++h) {
    const auto opposite = static_cast<double>(exact_area(place.point, map.corner(next(h)), map.corner(prev(h))));
    point += opposite / whole * mesh.corner(h);
  }
  return point;
}

}  // namespace

GridQuads::GridQuads(const TriangleMesh& mesh, const CornerUVs& uv) {
  const FixedPointMap map(mesh, uv);
  const CellComplex complex(map);
  quads = complex.quads();
  has_free_boundary = map.has_free_boundary();
  normals.resize(quads.size());
  sharp_halfedges.resize(4 * quads.size());
  parallel_for(static_cast<int>(quads.size()), [&](int q) {
    normals[q] = mesh.normal(complex.cells()[q].face);
    for (int side = 4 * q; side < 4 * q + 4; ++side) {
      const int h = complex.halfedge_along(side);
      sharp_halfedges[side] = h >= 0 && mesh.is_sharp(h) ? h : -1;
    }
  });

  positions.resize(complex.vertex_count());
  faces.resize(positions.size());
  parallel_for(complex.vertex_count(), [&](int v) {
    const FixedPointMap::Place place = complex.place_of(v);
    positions[v] = point_on_mesh(mesh, map, place);
    faces[v] = place.face;
  });
  is_corner.assign(positions.size(), false);
  for (int v = 0; v < complex.vertex_count() && mesh.has_features(); ++v) {
    for (const int w : mesh.faces()[faces[v]])
      is_corner[v] = is_corner[v] || (mesh.kind(w) == VertexKind::corner && mesh.position(w) == positions[v]);
  }
}

}  // namespace subfield
