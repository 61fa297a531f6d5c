#include "subfield/geometry/mesh/triangle_mesh.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/twins.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The kind of a vertex that has this many sharp edges and no tag.
VertexKind kind_by_count(int sharp_edges) {
  if (sharp_edges == 0) return VertexKind::smooth;
  return sharp_edges == 2 ? VertexKind::crease : VertexKind::corner;
}

}  // namespace

Topology::Topology(SharedArray<Face> faces, int vertex_count) : faces_(std::move(faces)) {
  Links links = link_faces(faces_, vertex_count);
  twins_ = std::move(links.twins);
  outgoing_ = std::move(links.outgoing);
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
