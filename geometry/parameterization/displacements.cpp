#include "subfield/geometry/parameterization/displacements.h"

#include <algorithm>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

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

}  // namespace

Freedom freedom_of(const Topology& mesh, const std::vector<bool>& held, std::span<const EdgePair> map, int v) {
  const std::vector<double> lines = held_directions(mesh, held, map, v);
  const bool is_corner = mesh.kind(v) == VertexKind::corner;
  if (lines.empty()) return is_corner && !mesh.on_boundary(v) ? Freedom::pinned : Freedom::free;
  const bool is_straight = lines.size() == 2 && std::abs(lines[1] - lines[0] - pi) < pi / 4;
  const bool leaves_boundary = mesh.on_boundary(v) && (lines.front() > 0 || lines.back() < angle_sum(mesh, map, v));
  return is_straight && !is_corner && !leaves_boundary ? Freedom::slides : Freedom::pinned;
}

std::vector<Freedom> vertex_freedoms(const Topology& mesh, const std::vector<bool>& held, std::span<const EdgePair> map,
                                     std::span<const Singularity> singularities) {
  std::vector<Freedom> freedom(mesh.vertex_count());
  parallel_for(mesh.vertex_count(), [&](int v) { freedom[v] = freedom_of(mesh, held, map, v); });
  for (const Singularity& singularity : singularities) freedom[singularity.vertex] = Freedom::pinned;
  return freedom;
}

ClosedForms displacements(const SeamlessLevel& level, std::span<const MovingVertex> moving,
                          std::span<const int> faces) {
  struct Entry {
    int coordinate;
    EdgePair change;
  };
  struct FaceEntries {
    std::array<Entry, 3> entries;
    int count = 0;
  };
  const Roots roots(level.n, 1);
  ClosedForms basis;
  std::vector<FaceEntries> of_face(faces.size());
  for (const MovingVertex& mover : moving) {
    const bool slides = mover.line != 0.0;
    for_each_corner(level, roots, mover.vertex, [&](int h, Complex rotation) {
      FaceEntries& face = of_face[std::lower_bound(faces.begin(), faces.end(), face_of(h)) - faces.begin()];
      face.entries[face.count++] = {basis.dimension, move_corner({}, h % 3, slides ? rotation * mover.line : rotation)};
    });
    basis.is_real.push_back(slides);
    ++basis.dimension;
  }
  for (const FaceEntries& face : of_face) {
    for (const Entry& entry : std::span(face.entries).first(face.count)) {
      basis.nodes.push_back(entry.coordinate);
      basis.weights.push_back(entry.change);
    }
    basis.first.push_back(static_cast<int>(basis.nodes.size()));
  }
  return basis;
}

}  // namespace subfield
