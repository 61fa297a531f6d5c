#include "subfield/geometry/fields/held_lines.h"

#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

std::vector<int> boundary_loop_from(const Topology& mesh, int first) {
  std::vector<int> loop{first};
  while (mesh.head(loop.back()) != mesh.tail(first)) loop.push_back(mesh.outgoing(mesh.head(loop.back())));
  return loop;
}

/// A smooth line bends little at each vertex, or as it did at the last one. A ragged one changes its mind.
bool is_clean(const TriangleMesh& mesh, const std::vector<int>& loop) {
  constexpr double most_mean_change = 20 * one_degree;
  const int count = static_cast<int>(loop.size());
  const auto direction = [&](int i) -> Vec3 { return mesh.edge(loop[i % count]).normalized(); };
  const auto is_corner = [&](int i) { return mesh.kind(mesh.tail(loop[i % count])) == VertexKind::corner; };
  double change = 0;
  for (int i = 0; i < count; ++i) {
    if (is_corner(i + 1) || is_corner(i + 2)) continue;
    change += (direction(i).cross(direction(i + 1)) - direction(i + 1).cross(direction(i + 2))).norm();
  }
  return change < most_mean_change * count;
}

}  // namespace

int locked_halfedge(const TriangleMesh& mesh, const Lock& lock) {
  constexpr double parallel = 1e-12;  // The lock's direction is a copy of the edge's.
  if (lock.kind == Lock::Kind::vector) return -1;
  for (int h = 3 * lock.face; h < 3 * lock.face + 3; ++h) {
    if ((mesh.edge(h).normalized() - lock.direction).norm() < parallel) return h;
  }
  return -1;
}

int held_halfedge(const TriangleMesh& mesh, const Lock& lock) {
  if (!mesh.has_features() && lock.kind != Lock::Kind::outline) return -1;
  const int h = locked_halfedge(mesh, lock);
  return h >= 0 && mesh.is_sharp(h) ? h : -1;
}

std::vector<bool> held_edges(const TriangleMesh& mesh, std::span<const Lock> locks) {
  std::vector<bool> held;
  for (const Lock& lock : locks) {
    const int h = held_halfedge(mesh, lock);
    if (h < 0) continue;
    held.resize(mesh.halfedge_count(), false);
    held[h] = true;
    if (mesh.twin(h) >= 0) held[mesh.twin(h)] = true;
  }
  return held;
}

std::vector<bool> clean_boundaries(const TriangleMesh& mesh) {
  std::vector<bool> clean(mesh.halfedge_count(), false);
  std::vector<bool> seen(mesh.halfedge_count(), false);
  for (int first = 0; first < mesh.halfedge_count(); ++first) {
    if (mesh.twin(first) >= 0 || seen[first]) continue;
    const std::vector<int> loop = boundary_loop_from(mesh, first);
    const bool verdict = is_clean(mesh, loop);
    for (const int h : loop) {
      seen[h] = true;
      clean[h] = verdict;
    }
  }
  return clean;
}

}  // namespace subfield
