#pragma once

#include <vector>

#include "subfield/geometry/quads/first_footholds.h"
#include "subfield/geometry/quads/quad_shape.h"

namespace subfield {

/// A quad of this soundness has no corner beyond 150 degrees, and needs no special care.
inline constexpr double fair_soundness = 0.5;

/// Per vertex.
std::vector<double> mean_edge_lengths(const QuadRings& rings, std::span<const Vec3> positions);

/// A quad mesh that lies on an input surface: crease vertices on their lines, corners on its corners, and all others
/// between the right lines. It knows where a vertex can go; relaxation decides where it should.
class DrapedQuads {
 public:
  /// Puts each vertex of `grid`, which lies on `mesh`, on the nearest suitable point of `surface`. Quads may be
  /// inverted. The grid and the surface must outlive it.
  DrapedQuads(const GridQuads& grid, const TriangleMesh& mesh, const InputSurface& surface);

  const GridQuads& grid() const { return grid_; }
  const QuadRings& rings() const { return rings_; }
  const SurfaceWalker& walker() const { return footholds_.walker; }
  const Buffer<Vec3>& positions() const { return positions_; }
  const Foothold& foothold(int v) const { return footholds_.of_vertices[v]; }

  /// The directions in which a vertex can move: two on the surface, and one on a line, where the second is zero.
  std::array<Vec3, 2> tangents(int v) const;
  /// Where a step takes it that has these coordinates in its `tangents`.
  Foothold after_step(int v, const std::array<Vec3, 2>& tangents, const Eigen::Vector2d& step) const {
    return walker().moved(footholds_.of_vertices[v], step[0] * tangents[0] + step[1] * tangents[1], tangents[0]);
  }
  void move(int v, const Foothold& foothold);

  /// The quad of `corner`, from that corner on, with its vertex at `position`.
  QuadShape shape_with(int corner, const Vec3& position) const {
    const int second = next_side(corner);
    return QuadShape({position, positions_[rings_.tail(second)], positions_[rings_.head(second)],
                      positions_[rings_.tail(previous_side(corner))]});
  }
  QuadShape shape(int q) const { return shape_with(4 * q, positions_[rings_.tail(4 * q)]); }

  double mean_quad_area() const { return walker().surface().area() / rings_.quad_count(); }

  /// The length that the map gave the edges around a side.
  double rest_length(int side) const { return rest_lengths_[side]; }

  /// For a shape of quad `q`: 1 or more unless it is tilted far from the map's surface, and negative if it faces away.
  double facing(int q, const QuadShape& shape) const { return facing(shape.normal.dot(grid_.normals[q])); }
  /// The same, from the cosine of its tilt.
  static double facing(double cosine) {
    constexpr double allowance = 0.25;  // A quad that spans a bend is tilted by right.
    return 2 * (cosine + allowance);
  }
  double soundness(int q, const QuadShape& shape) const { return std::min(shape.scaled_jacobian(), facing(q, shape)); }
  double soundness(int q) const { return soundness(q, shape(q)); }

 private:
  const GridQuads& grid_;
  QuadRings rings_;
  Footholds footholds_;
  /// Per side.
  Buffer<double> rest_lengths_;
  Buffer<Vec3> positions_;
};

}  // namespace subfield
