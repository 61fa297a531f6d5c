#include "subfield/geometry/quads/grid_features.h"

#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {
namespace {

std::vector<bool> edges_to_hold(const TriangleMesh& mesh, const DirectionalField& field,
                                std::span<const EdgePair> map) {
  std::vector<bool> held(mesh.halfedge_count(), false);
  const auto hold = [&](int h) {
    held[h] = true;
    if (mesh.twin(h) >= 0) held[mesh.twin(h)] = true;
  };
  for (const Lock& lock : field.locks) {
    if (const int h = locked_halfedge(mesh, lock); h >= 0) hold(h);
  }
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.is_sharp(h) && runs_along_axis(map[face_of(h)][h % 3])) hold(h);
  }
  return held;
}

/// The angles, in the plane, at which the held edges leave `v`.
std::vector<double> held_directions(const Topology& mesh, const std::vector<bool>& held, std::span<const EdgePair> map,
                                    int v) {
  std::vector<double> directions;
  double angle = 0;
  mesh.for_each_outgoing(v, [&](int h) {
    if (held[h]) directions.push_back(angle);
    angle += corner_angle(map[face_of(h)], h % 3);
    if (mesh.twin(prev(h)) < 0 && held[prev(h)]) directions.push_back(angle);
  });
  return directions;
}

/// For a vertex that is no cone.
Freedom freedom_of(const Topology& mesh, const std::vector<bool>& held, std::span<const EdgePair> map, int v) {
  const std::vector<double> lines = held_directions(mesh, held, map, v);
  const bool is_corner = mesh.kind(v) == VertexKind::corner;
  if (lines.empty()) return is_corner && !mesh.on_boundary(v) ? Freedom::pinned : Freedom::free;
  const bool is_straight = lines.size() == 2 && std::abs(lines[1] - lines[0] - pi) < pi / 4;
  const bool leaves_boundary = mesh.on_boundary(v) && (lines.front() > 0 || lines.back() < angle_sum(mesh, map, v));
  return is_straight && !is_corner && !leaves_boundary ? Freedom::slides : Freedom::pinned;
}

}  // namespace

GridFeatures::GridFeatures(const TriangleMesh& mesh, const DirectionalField& field, std::span<const EdgePair> map)
    : held(edges_to_hold(mesh, field, map)), freedom(mesh.vertex_count()) {
  for (int v = 0; v < mesh.vertex_count(); ++v) freedom[v] = freedom_of(mesh, held, map, v);
  for (const Singularity& singularity : field.singularities) freedom[singularity.vertex] = Freedom::pinned;
}

}  // namespace subfield
