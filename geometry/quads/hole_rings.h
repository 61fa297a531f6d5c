#pragma once

#include <vector>

#include "subfield/geometry/mesh/circles.h"
#include "subfield/geometry/remeshing/draped_mesh.h"

namespace subfield {

/// The rings of quads around a surface's round holes and pins. However small such a circle is, it gets enough edges to
/// look round, and the quads grow from there as those of a polar grid do.
class HoleRings {
 public:
  /// No circle gets anything.
  HoleRings() = default;
  /// With `most_edges` for each circle; with 12, with 8, or with no rings, if those would take too many of the `cells`.
  HoleRings(const InputSurface& surface, int cells, int most_edges = 12);

  bool is_empty() const { return circles_.empty(); }

  /// The longest that an edge of the quads may be at this point.
  double size_at(const Vec3& point) const;

  /// Splits the cage's edges that are too long for the rings.
  void make_room(DrapedMesh& cage) const;

  /// Per halfedge of a mesh on the surface, how many edges of the quads it has to span at least.
  std::vector<double> least_steps(const TriangleMesh& mesh) const;

 private:
  double angle_per_edge() const { return 2 * pi / edges_; }

  std::vector<Circle> circles_;
  int edges_ = 0;
  double cell_ = 0;
};

}  // namespace subfield
