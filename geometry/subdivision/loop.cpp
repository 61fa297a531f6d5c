#include "subfield/geometry/subdivision/loop.h"

#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {
namespace {

Vec3 even_position(const TriangleMesh& coarse, int v) {
  const VertexKind kind = coarse.kind(v);
  if (kind == VertexKind::corner) return coarse.position(v);
  if (kind == VertexKind::crease) {
    const auto [arriving, leaving] = sharp_line_at(coarse, v);
    return stencil::even_boundary_vertex(coarse.position(v), coarse.corner(arriving), coarse.corner(next(leaving)));
  }
  Vec3 sum = Vec3::Zero();
  int valence = 0;
  coarse.for_each_outgoing(v, [&](int h) {
    sum += coarse.corner(next(h));
    ++valence;
  });
  return stencil::even_vertex(coarse.position(v), sum, valence);
}

}  // namespace

TriangleMesh loop_step(const TriangleMesh& coarse) {
  const Edges edges(coarse);
  Buffer<Vec3> positions(coarse.vertex_count() + edges.count());
  parallel_for(coarse.vertex_count(), [&](int v) { positions[v] = even_position(coarse, v); });
  parallel_for(edges.count(), [&](int e) {
    const int h = edges.owner[e];
    const Vec3& a = coarse.corner(h);
    const Vec3& b = coarse.corner(next(h));
    positions[coarse.vertex_count() + e] =
        coarse.is_sharp(h) ? stencil::odd_boundary_vertex(a, b)
                           : stencil::odd_vertex(a, b, coarse.corner(prev(h)), coarse.corner(prev(coarse.twin(h))));
  });
  return {refine(coarse, edges), std::move(positions)};
}

}  // namespace subfield
