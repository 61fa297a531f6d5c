#include "subfield/geometry/prolongation/growing_map.h"

#include <algorithm>

#include "subfield/geometry/parameterization/displacements.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {

GrowingMap::GrowingMap(const HeldMap& coarse, const Decimation& decimation, const TriangleMesh& original,
                       const VertexForest& forest)
    : forest_(forest),
      n_(coarse.n),
      roots_(coarse.n, 1),
      faces_(coarse.mesh.faces().size() + 2 * original.positions().size()),
      coarse_faces_(coarse.mesh.face_count()),
      vertices_(original.vertex_count()) {
  const TriangleMesh& mesh = coarse.mesh;
  const auto number = [&](int v) { return forest.number(decimation.vertices[v]); };
  parallel_for(original.vertex_count(), [&](int v) {
    vertices_[v] = {original.position(forest.original(v)), -1, 0, false, false};
  });
  const std::vector<Freedom> freedom = vertex_freedoms(mesh, coarse.held, coarse.images, coarse.singularities);
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    VertexRecord& vertex = vertices_[number(v)];
    vertex.outgoing = mesh.outgoing(v);
    vertex.is_pinned = freedom[v] == Freedom::pinned;
    vertex.is_corner = mesh.kind(v) == VertexKind::corner;
  }
  for (const auto& [v, numerator] : coarse.singularities)
    vertices_[number(v)].numerator = static_cast<std::int16_t>(numerator);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    FaceRecord& face = faces_[face_of(h)];
    face.image = coarse.images[face_of(h)];
    face.tails[h % 3] = number(mesh.tail(h));
    face.twins[h % 3] = mesh.twin(h);
    face.matching[h % 3] = static_cast<std::uint8_t>(coarse.matching[h]);
    face.marks[h % 3] =
        (mesh.is_crease(h) ? crease_mark : 0) | (coarse.held[h] ? held_mark : 0) | (coarse.seams[h] ? seam_mark : 0);
  }
}

void GrowingMap::join(int h, int g, int matching, std::uint8_t marks) {
  const auto set = [&](int from, int to, int turns) {
    FaceRecord& face = faces_[face_of(from)];
    face.twins[from % 3] = to;
    face.matching[from % 3] = static_cast<std::uint8_t>(turns);
    face.marks[from % 3] = marks;
  };
  set(h, g, g < 0 ? 0 : matching);
  if (g >= 0) set(g, h, matching == 0 ? 0 : n_ - matching);
  if (g < 0) vertices_[tail(h)].outgoing = h;
}

void GrowingMap::wedge_in(int inner, int outer, int beside) {
  join(outer, twin(inner), matching(inner), marks(inner));
  join(inner, beside, 0, 0);
}

int GrowingMap::halfedge_between(int from, int to) const {
  int h = outgoing(from);
  while (head(h) != to) {
    h = twin(prev(h));
    if (h < 0 || h == outgoing(from)) refuse_decimation();
  }
  return h;
}

int GrowingMap::split_vertex(const Collapse& collapse) {
  const int v = collapse.removed;
  const int kept = collapse.kept;
  const int first = halfedge_between(kept, collapse.left);

  // The fan from `left` to `right`, or to the boundary, goes over to the vertex. A line or seam in it gains the edge.
  int last = first;
  int holonomy = 0;
  std::uint8_t line_marks = 0;
  for (;;) {
    faces_[face_of(last)].tails[last % 3] = v;
    if (tail(prev(last)) == collapse.right) break;
    line_marks |= marks(prev(last));
    const int following = twin(prev(last));
    if (following < 0 && collapse.right < 0) break;
    if (following < 0 || following == first) refuse_decimation();
    holonomy += matching(prev(last));
    last = following;
  }

  // Each new face lies in the plane of the fan's face beside it.
  const int leaving = 3 * (coarse_faces_ + 2 * v);
  const int arriving = collapse.right < 0 ? -1 : leaving + 3;
  if (tail(outgoing(kept)) == v) vertices_[kept].outgoing = next(leaving);
  vertices_[v].outgoing = leaving;
  faces_[face_of(leaving)].tails = {v, kept, collapse.left};
  faces_[face_of(leaving)].image = {0, image(first)};
  wedge_in(first, next(leaving), prev(leaving));
  if (arriving >= 0) {
    faces_[face_of(arriving)].tails = {kept, v, collapse.right};
    faces_[face_of(arriving)].image = {0, -image(prev(last))};
    wedge_in(prev(last), prev(arriving), next(arriving));
  }
  join(leaving, arriving, holonomy % n_, line_marks);
  return leaving;
}

int GrowingMap::holonomy_from(int first) const {
  int sum = 0;
  for_each_from(first, [&](int h) { sum += matching(prev(h)); });
  return sum % n_;
}

void GrowingMap::hand_over_cone(int h) {
  const int holonomy = holonomy_from(twin(h));
  if (holonomy != 0) join(h, twin(h), modulo(matching(h) - holonomy, n_), marks(h) | seam_mark);
  std::swap(vertices_[tail(h)].numerator, vertices_[head(h)].numerator);
  std::swap(vertices_[tail(h)].is_pinned, vertices_[head(h)].is_pinned);
}

void GrowingMap::hand_over_turns(int h, int turns) {
  VertexRecord& taker = vertices_[tail(h)];
  VertexRecord& giver = vertices_[head(h)];
  taker.numerator = static_cast<std::int16_t>(taker.numerator - turns * n_);
  if (!on_boundary(head(h))) giver.numerator = static_cast<std::int16_t>(giver.numerator + turns * n_);
  taker.is_pinned = true;
}

void GrowingMap::release(int h) {
  if (is_held(h)) join(h, twin(h), matching(h), (marks(h) & ~held_mark) | released_mark);
}

void GrowingMap::copy_rings(int begin, int end, const Topology& original, HeldMap& map,
                            Buffer<std::uint8_t>& all_marks) const {
  struct Walk {
    /// Two halfedges of the original, and the one of ours that `at` is.
    int start;
    int at;
    int own;
  };
  std::vector<Walk> walks(end - begin);
  for (int v = begin; v < end; ++v)
    prefetch_face(original, walks[v - begin].start = original.outgoing(forest_.original(v)));
  for (int v = begin; v < end; ++v) {
    Walk& walk = walks[v - begin];
    walk.at = walk.start;
    walk.own = halfedge_between(v, forest_.number(original.head(walk.start)));
  }
  walk_in_step(std::move(walks), [&](Walk& walk) {
    const auto [start, h, own] = walk;
    if (own < 0 || forest_.original(head(own)) != original.head(h) || (twin(own) < 0) != (original.twin(h) < 0))
      refuse_decimation();
    if (h % 3 == 0) map.images[face_of(h)] = {image(own), image(next(own))};
    if (marks(own) != 0) {
      map.matching[h] = matching(own);
      all_marks[h] = marks(own);
    }
    walk = {start, original.twin(prev(h)), twin(prev(own))};
    prefetch_face(original, std::max(0, walk.at));
    return walk.at >= 0 && walk.at != start;
  });
}

HeldMap GrowingMap::on_original(const TriangleMesh& original) const {
  const std::size_t halfedges = original.halfedge_count();
  HeldMap map{.mesh = original,
              .n = n_,
              .images = Buffer<EdgePair>(original.face_count()),
              .matching = Buffer<int>(halfedges, 0),
              .singularities = {},
              .held = std::vector(halfedges, false),
              .seams = std::vector(halfedges, false)};
  Buffer<std::uint8_t> all_marks(halfedges, 0);
  parallel_blocks(original.vertex_count(), default_block / 16,
                  [&](int begin, int end) { copy_rings(begin, end, original, map, all_marks); });

  for (const int h : parallel_filter(original.halfedge_count(), [&](int i) { return all_marks[i] != 0; })) {
    map.held[h] = (all_marks[h] & held_mark) != 0;
    map.seams[h] = (all_marks[h] & seam_mark) != 0 && original.twin(h) >= 0;
    if ((all_marks[h] & released_mark) != 0 && original.owns_edge(h)) ++map.released_edges;
    all_marks[h] &= crease_mark;
  }
  std::vector<int> corners;
  const auto is_special = [&](int v) { return vertices_[v].is_corner || vertices_[v].numerator != 0; };
  for (const int v : parallel_filter(original.vertex_count(), is_special)) {
    if (vertices_[v].is_corner) corners.push_back(forest_.original(v));
    if (vertices_[v].numerator != 0) map.singularities.push_back({forest_.original(v), vertices_[v].numerator});
  }
  std::ranges::sort(map.singularities, {}, &Singularity::vertex);
  const Topology plain(original.faces(), original.twins(), original.outgoing(), 0);
  map.mesh = {plain.with_features(std::move(all_marks), corners), original.positions()};
  return map;
}

}  // namespace subfield
