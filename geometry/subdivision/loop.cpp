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

Vec3 odd_position(const TriangleMesh& coarse, int h) {
  const Vec3& a = coarse.corner(h);
  const Vec3& b = coarse.corner(next(h));
  if (coarse.is_sharp(h)) return stencil::odd_boundary_vertex(a, b);
  return stencil::odd_vertex(a, b, coarse.corner(prev(h)), coarse.corner(prev(coarse.twin(h))));
}

}  // namespace

TriangleMesh loop_step(const TriangleMesh& coarse) {
  const Edges edges(coarse);
  Buffer<Vec3> positions(coarse.vertex_count() + edges.count());
  // In the order of the faces, neighbours lie close in memory. In that of the vertices, they are a level apart.
  parallel_for(edges.count(), [&](int e) {
    const int h = edges.owner[e];
    positions[coarse.vertex_count() + e] = odd_position(coarse, h);
    for (const int out : {h, coarse.twin(h)}) {
      if (out >= 0 && coarse.outgoing(coarse.tail(out)) == out)
        positions[coarse.tail(out)] = even_position(coarse, coarse.tail(out));
    }
  });
  return {refine(coarse, edges), std::move(positions)};
}

}  // namespace subfield
