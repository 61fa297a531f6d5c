#include "subfield/geometry/quads/hole_rings.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/mesh_quality.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

HoleRings::HoleRings(const InputSurface& surface, int cells, int most_edges)
    : circles_(circles_of(surface.mesh())), cell_(std::sqrt(surface.area() / cells)) {
  constexpr double least_radius = 0.05;  // In cells. A smaller circle is a flaw of the surface.
  constexpr double ample_radius = 6;     // A larger one has its edges in any case.
  std::erase_if(circles_, [&](const Circle& circle) {
    return circle.radius < least_radius * cell_ || circle.radius > ample_radius * cell_;
  });
  for (const auto& [edges, most_share] : {std::pair{most_edges, 0.3}, {12, 0.3}, {8, 0.6}}) {
    edges_ = edges;
    double added_cells = 0;
    for (const Circle& circle : circles_) {
      // Each ring is wider than the one before by the angle of an edge.
      const double rings = std::log(cell_ / (circle.radius * angle_per_edge())) / angle_per_edge();
      added_cells += rings > 0 ? (rings + 1) * circle.turn / angle_per_edge() : 0;
    }
    if (added_cells <= most_share * cells) return;
  }
  circles_.clear();
}

double HoleRings::size_at(const Vec3& point) const {
  double size = std::numeric_limits<double>::infinity();
  for (const Circle& circle : circles_)
    size = std::min(size, angle_per_edge() * (circle.radius + circle.distance_to(point)));
  return size;
}

void HoleRings::make_room(DrapedMesh& cage) const {
  constexpr int most_rounds = 6;
  constexpr double longest = 2;  // In edges of the quads.
  const EditableMesh& mesh = cage.mesh();
  for (int round = 0; round < most_rounds && !is_empty(); ++round) {
    const auto is_too_long = [&](int h) {
      if (!mesh.owns_edge(h)) return false;
      const double size = size_at(mesh.position(mesh.tail(h)) + mesh.edge(h) / 2);
      return size < cell_ && mesh.edge(h).norm() > longest * size;
    };
    const std::vector<int> long_edges = parallel_filter(mesh.halfedge_slots(), is_too_long);
    if (long_edges.empty()) return;
    for (const int h : long_edges) {
      if (is_too_long(h)) cage.split(h);
    }
    flip_edges(cage);
  }
}

std::vector<double> HoleRings::least_steps(const TriangleMesh& mesh) const {
  if (is_empty()) return {};
  std::vector<double> steps(mesh.halfedge_count(), 0.0);
  parallel_for(mesh.halfedge_count(), [&](int h) {
    if (!mesh.is_sharp(h)) return;
    for (const Circle& circle : circles_) {
      // A vertex of a cage may have stayed on the chord that it split.
      if (std::max(circle.distance_to(mesh.corner(h)), circle.distance_to(mesh.corner(next(h)))) > 0.6 * circle.radius)
        continue;
      const auto arm_to = [&](int corner) -> Vec3 { return circle.axis.cross(mesh.corner(corner) - circle.centre); };
      steps[h] = angle_between(arm_to(h), arm_to(next(h))) / angle_per_edge();
    }
  });
  return steps;
}

}  // namespace subfield
