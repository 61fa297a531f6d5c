#include "subfield/geometry/quads/draped_quads.h"

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Per side, the mean length of the edges at its two ends. A map may crowd its lines where it cannot move a cone.
Buffer<double> lengths_around(const QuadRings& rings, std::span<const Vec3> positions) {
  const std::vector<double> means = mean_edge_lengths(rings, positions);
  Buffer<double> lengths(rings.side_count());
  parallel_for(rings.side_count(),
               [&](int side) { lengths[side] = (means[rings.tail(side)] + means[rings.head(side)]) / 2; });
  return lengths;
}

}  // namespace

std::vector<double> mean_edge_lengths(const QuadRings& rings, std::span<const Vec3> positions) {
  std::vector<double> means(rings.vertex_count());
  parallel_for(rings.vertex_count(), [&](int v) {
    double sum = 0;
    for (const int side : rings.sides_from(v))
      sum += (positions[rings.head(side)] - positions[v]).norm() +
             (positions[rings.tail(previous_side(side))] - positions[v]).norm();
    means[v] = sum / (2 * static_cast<double>(rings.sides_from(v).size()));
  });
  return means;
}

DrapedQuads::DrapedQuads(const GridQuads& grid, const TriangleMesh& mesh, const InputSurface& surface)
    : grid_(grid),
      rings_(grid.quads, static_cast<int>(grid.positions.size())),
      footholds_(first_footholds(grid, rings_, mesh, surface)),
      rest_lengths_(lengths_around(rings_, grid.positions)) {
  positions_.reserve(rings_.vertex_count());
  for (const Foothold& foothold : footholds_.of_vertices) positions_.push_back(foothold.position);
}

std::array<Vec3, 2> DrapedQuads::tangents(int v) const {
  // Both are at the scale of the quads. The surface's own directions may be noise.
  Vec3 sum = Vec3::Zero();
  for (const int side : rings_.sides_from(v)) {
    const Vec3 ahead = positions_[rings_.head(side)] - positions_[v];
    const Vec3 behind = positions_[rings_.tail(previous_side(side))] - positions_[v];
    if (foothold(v).line < 0) {
      const Vec3 normal = ahead.cross(behind);
      sum += normal.dot(grid_.normals[side / 4]) > 0 ? normal : Vec3(normal.norm() * grid_.normals[side / 4]);
    } else {
      sum += footholds_.lines[side].sense * ahead - footholds_.lines[previous_side(side)].sense * behind;
    }
  }
  if (foothold(v).line >= 0) return {sum.normalized(), Vec3::Zero()};
  const Vec3 normal = sum.isZero(0) ? grid_.normals[rings_.sides_from(v).front() / 4] : sum.normalized();
  const Vec3 first = normal.unitOrthogonal();
  return {first, normal.cross(first)};
}

void DrapedQuads::move(int v, const Foothold& foothold) {
  footholds_.of_vertices[v] = foothold;
  positions_[v] = foothold.position;
}

}  // namespace subfield
