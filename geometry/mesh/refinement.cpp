#include "subfield/geometry/mesh/refinement.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Both halves of a crease are creases, and no new edge is.
Buffer<std::uint8_t> inherited_creases(const Topology& coarse) {
  Buffer<std::uint8_t> fine(4 * coarse.crease_flags().size(), 0);
  for (int h = 0; h < std::ssize(coarse.crease_flags()); ++h) {
    if (coarse.is_crease(h)) fine[first_half(h)] = fine[second_half(h)] = 1;
  }
  return fine;
}

}  // namespace

Topology refine(const Topology& coarse, const Edges& edges) {
  Buffer<Face> faces(4 * coarse.faces().size());
  Buffer<int> twins(4 * coarse.twins().size());
  Buffer<int> outgoing(coarse.vertex_count() + edges.count());
  parallel_for(coarse.vertex_count(), [&](int v) { outgoing[v] = first_half(coarse.outgoing(v)); });
  parallel_for(coarse.face_count(), [&](int f) {
    const Face& corners = coarse.faces()[f];
    Face mid;
    for (int c = 0; c < 3; ++c) {
      const int h = 3 * f + c;
      const int t = coarse.twin(h);
      mid[c] = coarse.vertex_count() + edges.of_halfedge[h];
      twins[first_half(h)] = t < 0 ? -1 : second_half(t);
      twins[second_half(h)] = t < 0 ? -1 : first_half(t);
      twins[corner_cut(h)] = centre_side(h);
      twins[centre_side(h)] = corner_cut(h);
      if (coarse.owns_edge(h)) outgoing[mid[c]] = t < 0 ? second_half(h) : std::min(corner_cut(h), second_half(h));
    }
    faces[4 * f] = {corners[0], mid[0], mid[2]};
    faces[4 * f + 1] = {mid[0], corners[1], mid[1]};
    faces[4 * f + 2] = {mid[2], mid[1], corners[2]};
    faces[4 * f + 3] = {mid[1], mid[2], mid[0]};
  });
  const Topology fine(std::move(faces), std::move(twins), std::move(outgoing), coarse.levels() + 1);
  return fine.with_features(inherited_creases(coarse), coarse.corners());
}

Topology cage_topology(const Topology& fine) {
  Buffer<Face> faces(fine.face_count() >> (2 * fine.levels()));
  int vertex_count = 0;
  for (int h = 0; h < 3 * std::ssize(faces); ++h) {
    const int v = faces[face_of(h)][h % 3] = fine.tail(descendant(h, 0, fine.levels()));
    vertex_count = std::max(vertex_count, v + 1);
  }
  return {std::move(faces), vertex_count};
}

Topology with_levels(const Topology& mesh, int levels) {
  if (levels == 0) return mesh;
  const auto refuse = [&] { return InputError(fmt::format("the faces are not those of {} subdivisions", levels)); };
  if (levels < 0 || levels > max_levels || mesh.face_count() % (1 << (2 * levels)) != 0) throw refuse();
  Topology rebuilt = cage_topology({mesh.faces(), mesh.twins(), mesh.outgoing(), levels});
  for (int level = 0; level < levels; ++level) rebuilt = refine(rebuilt, Edges(rebuilt));
  if (!std::equal(mesh.faces().begin(), mesh.faces().end(), rebuilt.faces().begin())) throw refuse();
  return Topology(mesh.faces(), mesh.twins(), mesh.outgoing(), levels)
      .with_features(mesh.crease_flags(), mesh.corners());
}

}  // namespace subfield
