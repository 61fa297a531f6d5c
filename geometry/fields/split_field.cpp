#include "subfield/geometry/fields/split_field.h"

#include "subfield/geometry/fields/held_lines.h"

namespace subfield {
namespace {

/// A hard constraint stays with the part that has its face's number. An edge's lock goes to each part of the edge.
std::vector<Lock> split_locks(const TriangleMesh& whole, std::span<const Lock> locks, const SplitMesh& split) {
  std::vector<std::vector<int>> parts(whole.halfedge_count());
  for (int h = 0; h < split.mesh.halfedge_count(); ++h) {
    if (split.parent_halfedges[h] >= 0) parts[split.parent_halfedges[h]].push_back(h);
  }
  std::vector<Lock> result;
  for (const Lock& lock : locks) {
    const int edge = locked_halfedge(whole, lock);
    if (edge < 0) {
      result.push_back(lock);
      continue;
    }
    for (const int h : parts[edge]) result.push_back({face_of(h), split.mesh.edge(h).normalized(), lock.kind});
  }
  return result;
}

}  // namespace

DirectionalField on_split_mesh(const TriangleMesh& whole, const DirectionalField& field, const SplitMesh& split) {
  Buffer<Vec3> vectors;
  for (const int parent : split.parents) {
    for (int k = 0; k < field.n; ++k) vectors.push_back(field.vector(parent, k));
  }
  Buffer<int> matching;
  for (const int parent : split.parent_halfedges) matching.push_back(parent < 0 ? 0 : field.matching[parent]);
  return {field.n, std::move(vectors), std::move(matching), field.singularities,
          split_locks(whole, field.locks, split)};
}

Buffer<EdgePair> on_split_mesh(const TriangleMesh& whole, const Buffer<EdgePair>& map, const SplitMesh& split) {
  Buffer<EdgePair> result(split.mesh.face_count());
  for (int f = 0; f < split.mesh.face_count(); ++f) {
    const FaceFrame parent(whole, split.parents[f]);
    const EdgePair edges{parent.flatten(split.mesh.edge(3 * f)), parent.flatten(split.mesh.edge(3 * f + 1))};
    result[f] = Jacobian::between(parent.edges, map[split.parents[f]])(edges);
  }
  return result;
}

}  // namespace subfield
