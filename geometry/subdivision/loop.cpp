#include "subfield/geometry/subdivision/loop.h"

#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {

TriangleMesh loop_step(const TriangleMesh& coarse) {
  const Edges edges(coarse);
  Buffer<Vec3> positions(coarse.vertex_count() + edges.count());
  parallel_for(coarse.vertex_count(), [&](int v) {
    Vec3 sum = Vec3::Zero();
    int valence = 0;
    int last = -1;
    coarse.for_each_outgoing(v, [&](int h) {
      sum += coarse.corner(next(h));
      ++valence;
      last = h;
    });
    positions[v] = coarse.on_boundary(v) ? stencil::even_boundary_vertex(coarse.position(v), coarse.corner(prev(last)),
                                                                         coarse.corner(next(coarse.outgoing(v))))
                                         : stencil::even_vertex(coarse.position(v), sum, valence);
  });
  parallel_for(edges.count(), [&](int e) {
    const int h = edges.owner[e];
    const int t = coarse.twin(h);
    const Vec3& a = coarse.corner(h);
    const Vec3& b = coarse.corner(next(h));
    positions[coarse.vertex_count() + e] =
        t < 0 ? stencil::odd_boundary_vertex(a, b)
              : stencil::odd_vertex(a, b, coarse.corner(prev(h)), coarse.corner(prev(t)));
  });
  return {refine(coarse, edges), std::move(positions)};
}

}  // namespace subfield
