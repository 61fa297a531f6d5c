#include "subfield/geometry/mesh/triangle_mesh.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

void check_corners(const Topology& mesh, int vertex_count) {
  if (mesh.faces().empty()) throw InputError("the mesh has no faces");
  if (mesh.faces().size() > max_faces) throw InputError(fmt::format("the mesh has more than {} faces", max_faces));
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int v = mesh.tail(h);
    if (v < 0 || v >= vertex_count) {
      throw InputError(fmt::format("face {} uses vertex {}, but the mesh has {}", face_of(h), v, vertex_count));
    }
    if (v == mesh.head(h)) throw InputError(fmt::format("face {} uses vertex {} twice", face_of(h), v));
  }
}

/// The halfedges grouped by their tail, and within a group by their head.
struct HalfedgeTable {
  Buffer<int> first;
  Buffer<std::pair<int, int>> head_and_halfedge;

  HalfedgeTable(const Topology& mesh, int vertex_count)
      : first(vertex_count + 1, 0), head_and_halfedge(mesh.halfedge_count()) {
    for (int h = 0; h < mesh.halfedge_count(); ++h) ++first[mesh.tail(h) + 1];
    std::partial_sum(first.begin(), first.end(), first.begin());
    Buffer<int> slot = first;
    for (int h = 0; h < mesh.halfedge_count(); ++h) head_and_halfedge[slot[mesh.tail(h)]++] = {mesh.head(h), h};
    parallel_for(vertex_count, [&](int v) {
      std::sort(head_and_halfedge.begin() + first[v], head_and_halfedge.begin() + first[v + 1]);
    });
  }

  int count(int v) const { return first[v + 1] - first[v]; }

  /// In a loop over the halfedges that is at `h`. In a user's file, a face's vertices may have any numbers.
  [[gnu::always_inline]] void prefetch_for(const Topology& mesh, int h) const {
    constexpr int ahead = 24;
    if (h + 2 * ahead >= mesh.halfedge_count()) return;
    __builtin_prefetch(&first[mesh.tail(h + 2 * ahead)]);
    __builtin_prefetch(&head_and_halfedge[first[mesh.tail(h + ahead)]]);
    __builtin_prefetch(&head_and_halfedge[first[mesh.tail(h + ahead) + 1] - 1]);
  }

  /// The lowest halfedge from `tail` to `head`, or -1.
  int find(int tail, int head) const {
    const auto end = head_and_halfedge.begin() + first[tail + 1];
    auto found = head_and_halfedge.begin() + first[tail];
    constexpr int few = 12;  // To count the lower ones takes no branch.
    found = count(tail) > few
                ? std::lower_bound(found, end, std::pair{head, 0})
                : found + std::count_if(found, end, [&](const auto& entry) { return entry.first < head; });
    return found != end && found->first == head ? found->second : -1;
  }
};

/// The kind of a vertex that has this many sharp edges and no tag.
VertexKind kind_by_count(int sharp_edges) {
  if (sharp_edges == 0) return VertexKind::smooth;
  return sharp_edges == 2 ? VertexKind::crease : VertexKind::corner;
}

}  // namespace

Topology::Topology(SharedArray<Face> faces, int vertex_count) : faces_(std::move(faces)) {
  check_corners(*this, vertex_count);
  const HalfedgeTable table(*this, vertex_count);
  Buffer<int> twins(halfedge_count());
  const std::vector<int> bad_halfedges = parallel_filter(halfedge_count(), [&](int h) {
    table.prefetch_for(*this, h);
    twins[h] = table.find(head(h), tail(h));
    return table.find(tail(h), head(h)) != h || (twins[h] >= 0 && tail(prev(twins[h])) == tail(prev(h)));
  });
  if (!bad_halfedges.empty()) {
    const int h = bad_halfedges[0];
    const int same = table.find(tail(h), head(h));
    if (same == h) throw InputError(fmt::format("face {} is a duplicate of face {}", face_of(twins[h]), face_of(h)));
    throw InputError(fmt::format(
        "faces {} and {} both run from vertex {} to vertex {}: one is flipped or repeated, or the edge is non-manifold",
        face_of(same), face_of(h), tail(h), head(h)));
  }
  Buffer<int> outgoing(vertex_count, -1);
  for (int h = 0; h < halfedge_count(); ++h) {
    if (outgoing[tail(h)] < 0 || twins[h] < 0) outgoing[tail(h)] = h;
  }
  twins_ = std::move(twins);
  outgoing_ = std::move(outgoing);
  const std::vector<int> bad_vertices =
      parallel_filter(vertex_count, [&](int v) { return table.count(v) == 0 || valence(v) != table.count(v); });
  if (bad_vertices.empty()) return;
  throw InputError(fmt::format(
      "vertex {} is {}", bad_vertices[0],
      table.count(bad_vertices[0]) == 0 ? "unused: no face has it" : "non-manifold: its faces do not form one fan"));
}

Topology::Topology(SharedArray<Face> faces, SharedArray<int> twins, SharedArray<int> outgoing, int levels)
    : faces_(std::move(faces)), twins_(std::move(twins)), outgoing_(std::move(outgoing)), levels_(levels) {}

Topology Topology::with_features(SharedArray<std::uint8_t> creases, std::span<const int> tagged_corners) const {
  Topology result(faces_, twins_, outgoing_, levels_);
  if (tagged_corners.empty() && std::find(creases.begin(), creases.end(), 1) == creases.end()) return result;
  if (creases.empty()) creases = Buffer<std::uint8_t>(halfedge_count(), 0);

  // Each crease leaves both of its ends once. A boundary edge stands for both at its tail.
  Buffer<int> sharp_edges(vertex_count(), 0);
  for (const int h : parallel_filter(halfedge_count(), [&](int i) { return creases[i] != 0 || twin(i) < 0; }))
    sharp_edges[tail(h)] += twin(h) < 0 ? 2 : 1;
  Buffer<VertexKind> kinds(vertex_count());
  parallel_for(vertex_count(), [&](int v) { kinds[v] = kind_by_count(sharp_edges[v]); });
  for (const int v : tagged_corners) kinds[v] = VertexKind::corner;
  result.corners_ = parallel_filter(vertex_count(), [&](int v) { return kinds[v] == VertexKind::corner; });
  result.creases_ = std::move(creases);
  result.kinds_ = std::move(kinds);
  return result;
}

bool Topology::has_creases() const { return std::find(creases_.begin(), creases_.end(), 1) != creases_.end(); }

TriangleMesh::TriangleMesh(const SharedArray<Vec3>& positions, SharedArray<Face> faces)
    : Topology(std::move(faces), static_cast<int>(positions.size())), positions_(positions) {
  for (int v = 0; v < vertex_count(); ++v) {
    if (!position(v).allFinite()) throw InputError(fmt::format("vertex {} is not finite", v));
  }
}

TriangleMesh::TriangleMesh(Topology topology, SharedArray<Vec3> positions)
    : Topology(std::move(topology)), positions_(std::move(positions)) {}

}  // namespace subfield
