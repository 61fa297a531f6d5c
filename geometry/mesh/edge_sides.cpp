#include "subfield/geometry/mesh/edge_sides.h"

#include <algorithm>

namespace subfield {
namespace {

/// Of the edge's own bend.
constexpr double small_share = 0.25;

struct Crossing {
  int halfedge;
  Vec3 point;
};

/// Where a ray that enters a face through `entry` leaves it.
Crossing exit_from(const TriangleMesh& mesh, const Crossing& entry, const Vec3& direction) {
  const Vec3 leftward = mesh.area_vector(face_of(entry.halfedge)).cross(direction);
  const auto offset = [&](int h) { return (mesh.corner(h) - entry.point).dot(leftward); };
  const int h = offset(prev(entry.halfedge)) > 0 ? next(entry.halfedge) : prev(entry.halfedge);
  const double gap = offset(h) - offset(next(h));
  return {h, mesh.corner(h) + (gap == 0 ? 0 : std::clamp(offset(h) / gap, 0.0, 1.0)) * mesh.edge(h)};
}

}  // namespace

EdgeSide side_of(const TriangleMesh& mesh, std::span<const double> dihedrals, int h) {
  constexpr int most_faces = 32;  // A side that stays flat for longer is no facet.
  Vec3 direction = mesh.normal(face_of(h)).cross(mesh.edge(h)).normalized();
  Crossing entry{h, mesh.corner(h) + mesh.edge(h) / 2};
  EdgeSide side;
  for (int step = 0; step < most_faces; ++step) {
    const Crossing exit = exit_from(mesh, entry, direction);
    side.width += (exit.point - entry.point).norm();
    const double bend = dihedrals[exit.halfedge] * direction.cross(mesh.edge(exit.halfedge).normalized()).norm();
    if (std::abs(bend) > small_share * std::abs(dihedrals[h])) side.next_bend = bend;
    if (step == 0) {
      side.first_dihedral = dihedrals[exit.halfedge];
      side.is_smooth = side.next_bend == 0;
    }
    if (side.next_bend != 0 || mesh.twin(exit.halfedge) < 0) break;

    entry = {mesh.twin(exit.halfedge), exit.point};
    const Vec3 normal = mesh.normal(face_of(entry.halfedge));
    direction = (direction - direction.dot(normal) * normal).normalized();
  }
  return side;
}

bool may_be_calm(const TriangleMesh& mesh, std::span<const double> dihedrals, int h, double flat) {
  constexpr double leeway = 1.001;  // Where rounding decides, the walk must.
  const Vec3 own = mesh.edge(h);
  const Vec3 ahead = mesh.edge(next(h));
  const Vec3 behind = mesh.edge(prev(h));
  const auto is_calm = [&](int exit, const Vec3& edge) {
    const double bend = dihedrals[exit] * own.dot(edge);
    const double small = leeway * small_share * dihedrals[h];
    return std::abs(dihedrals[exit]) < flat || bend * bend <= small * small * own.squaredNorm() * edge.squaredNorm();
  };
  // The walk leaves the face through the longer of its other edges.
  return (leeway * ahead.squaredNorm() >= behind.squaredNorm() && is_calm(next(h), ahead)) ||
         (leeway * behind.squaredNorm() >= ahead.squaredNorm() && is_calm(prev(h), behind));
}

}  // namespace subfield
