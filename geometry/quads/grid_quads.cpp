#include "subfield/geometry/quads/grid_quads.h"

#include <algorithm>

#include "subfield/geometry/quantization/cell_complex.h"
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

bool lies_on_corner(const TriangleMesh& mesh, int f, const Vec3& point) {
  return std::ranges::any_of(mesh.faces()[f],
                             [&](int v) { return mesh.kind(v) == VertexKind::corner && mesh.position(v) == point; });
}

/// A doublet is the tip of a spike or the end of a ridge where the mesh is sharp, and its quads fold over there.
DissolvedQuads with_sharp_doublets_only(const TriangleMesh& mesh, const FixedPointMap& map,
                                        const CellComplex& complex) {
  JoinedQuads joined = complex.quads();
  std::vector<bool> is_on_line(joined.vertex_count, false);
  for (int side = 0; side < std::ssize(joined.twins); ++side) {
    const int h = complex.halfedge_along(side);
    if (h >= 0 && mesh.is_sharp(h)) is_on_line[joined.quads[side / 4][side % 4]] = true;
  }
  return without_doublets(std::move(joined), [&](int v) {
    const FixedPointMap::Place place = complex.place_of(v);
    return is_on_line[v] || lies_on_corner(mesh, place.face, point_on_mesh(mesh, map, place));
  });
}

}  // namespace

GridQuads::GridQuads(const TriangleMesh& mesh, const CornerUVs& uv) {
  const FixedPointMap map(mesh, uv);
  const CellComplex complex(map);
  DissolvedQuads dissolved = with_sharp_doublets_only(mesh, map, complex);
  quads = std::move(dissolved.mesh.quads);
  has_free_boundary = map.has_free_boundary();
  normals.resize(quads.size());
  sharp_halfedges.resize(4 * quads.size());
  parallel_for(static_cast<int>(quads.size()), [&](int q) {
    normals[q] = mesh.normal(complex.cells()[dissolved.old_sides[4 * q] / 4].face);
    for (int side = 4 * q; side < 4 * q + 4; ++side) {
      const int h = complex.halfedge_along(dissolved.old_sides[side]);
      sharp_halfedges[side] = h >= 0 && mesh.is_sharp(h) ? h : -1;
    }
  });

  positions.resize(dissolved.mesh.vertex_count);
  Buffer<int> faces(positions.size());
  parallel_for(dissolved.mesh.vertex_count, [&](int v) {
    const FixedPointMap::Place place = complex.place_of(dissolved.old_vertices[v]);
    positions[v] = point_on_mesh(mesh, map, place);
    faces[v] = place.face;
  });
  is_corner.assign(positions.size(), false);
  for (int v = 0; v < std::ssize(positions) && mesh.has_features(); ++v)
    is_corner[v] = lies_on_corner(mesh, faces[v], positions[v]);
}

Features GridQuads::features(const Topology& mesh) const {
  Features found{.corners = parallel_filter(static_cast<int>(is_corner.size()), [&](int v) { return is_corner[v]; })};
  for (int side = 0; side < std::ssize(sharp_halfedges); ++side) {
    const VertexPair ends{quads[side / 4][side % 4], quads[side / 4][(side + 1) % 4]};
    if (const int h = sharp_halfedges[side]; h >= 0 && mesh.is_crease(h) && ends[0] < ends[1])
      found.creases.push_back(ends);
  }
  return found;
}

}  // namespace subfield
