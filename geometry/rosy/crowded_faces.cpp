#include "subfield/geometry/rosy/crowded_faces.h"

#include <algorithm>

#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Whether a face's corner would have no angle, or a straight one, if both its edges were isolines.
bool rounds_to_flat(double angle, int n) { return std::min(angle, pi - angle) < angle_between_isolines(n) / 2; }

bool is_crowded(const TriangleMesh& mesh, const std::vector<bool>& aligned, int n, int f) {
  constexpr double tolerated_skew = 15 * one_degree;
  const double between_axes = angle_between_isolines(n);
  const auto is_held = [&](int h) { return aligned[h] && mesh.is_sharp(h); };
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    if (!is_held(h) || !is_held(prev(h))) continue;
    const double angle = angle_at(mesh, h);
    if (rounds_to_flat(angle, n) || std::abs(std::remainder(angle, between_axes)) > tolerated_skew) return true;
  }
  return false;
}

/// Per face, whether its patch has too few inner vertices for the cones that its curvature and the bends of its rim
/// call for. The cap of a thin rod needs four.
std::vector<bool> in_cramped_patches(const TriangleMesh& mesh) {
  constexpr double vertices_per_cone = 1.5;
  struct Patch {
    double curvature = 0;
    int inner_vertices = 0;
  };
  const std::vector<int> patch_of = patch_numbers(mesh);
  std::vector<Patch> patches(*std::max_element(patch_of.begin(), patch_of.end()) + 1);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int v = mesh.tail(h);
    if (mesh.kind(v) == VertexKind::corner) continue;
    Patch& patch = patches[patch_of[face_of(h)]];
    const bool stands_for_vertex = mesh.kind(v) == VertexKind::smooth && mesh.outgoing(v) == h;
    patch.curvature += (stands_for_vertex ? 2 * pi : mesh.is_sharp(h) ? pi : 0) - angle_at(mesh, h);
    patch.inner_vertices += int{stands_for_vertex};
  }
  std::vector<bool> cramped(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Patch& patch = patches[patch_of[f]];
    cramped[f] = patch.inner_vertices < vertices_per_cone * std::round(std::abs(patch.curvature) / (pi / 2));
  }
  return cramped;
}

/// A straight line in the plane would crush the faces between itself and a chord.
std::vector<int> chords_of(const Topology& mesh) {
  return parallel_filter(mesh.halfedge_count(), [&](int h) {
    const auto is_on_line = [&](int v) { return mesh.kind(v) != VertexKind::smooth; };
    return !mesh.is_sharp(h) && is_on_line(mesh.tail(h)) && is_on_line(mesh.head(h));
  });
}

void make_room_for_cones(SplitMesh& split) {
  constexpr int most_rounds = 3;
  const TriangleMesh& mesh = split.mesh;
  split.split_faces(parallel_filter(mesh.face_count(), [&](int f) {
    return mesh.is_sharp(3 * f) && mesh.is_sharp(3 * f + 1) && mesh.is_sharp(3 * f + 2);
  }));
  split.split_edges(chords_of(mesh));
  for (int round = 0; round < most_rounds; ++round) {
    const std::vector<bool> cramped = in_cramped_patches(mesh);
    const std::vector<int> halfedges =
        parallel_filter(mesh.halfedge_count(), [&](int h) { return cramped[face_of(h)] && !mesh.is_sharp(h); });
    if (halfedges.empty()) return;
    split.split_edges(halfedges);
  }
}

}  // namespace

SplitMesh with_room_for_field(const TriangleMesh& mesh, const RosyOptions& options) {
  require_degree(options.n);
  SplitMesh split(mesh);
  const bool holds_edges = mesh.has_features() || options.outline == Outline::held;
  if (!holds_edges || mesh.levels() > 0 || options.n <= 2) return split;
  const TriangleMesh& now = split.mesh;
  if (options.outline == Outline::held) make_room_for_cones(split);
  const std::vector<bool> aligned = aligned_edges(now, options);
  split.split_faces(parallel_filter(now.face_count(), [&](int f) { return is_crowded(now, aligned, options.n, f); }));
  return split;
}

int release_crowded_edges(const TriangleMesh& mesh, DirectionalField& field) {
  std::vector<bool> held = held_edges(mesh, field.locks);
  for (int h = 0; h < std::ssize(held); ++h) {
    if (!held[h] || !held[prev(h)] || !rounds_to_flat(angle_at(mesh, h), field.n)) continue;
    const int shorter = mesh.edge(h).norm() < mesh.edge(prev(h)).norm() ? h : prev(h);
    held[shorter] = false;
    if (mesh.twin(shorter) >= 0) held[mesh.twin(shorter)] = false;
  }
  return static_cast<int>(std::erase_if(field.locks, [&](const Lock& lock) {
    const int h = held_halfedge(mesh, lock);
    return h >= 0 && !held[h];
  }));
}

TriangleMesh split_crowded_faces(const TriangleMesh& mesh, const RosyOptions& options) {
  const SplitMesh split = with_room_for_field(mesh, options);
  return split.mesh.face_count() == mesh.face_count() ? mesh : split.mesh;
}

}  // namespace subfield
