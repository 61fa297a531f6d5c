#pragma once

#include "subfield/geometry/quads/draped_quads.h"

namespace subfield {

/// The way in which one vertex should go to make its quads squares, of the sizes that the map gave them.
struct RelaxationStep {
  /// The Gauss-Newton step, in the vertex's tangents. It is not finite if a side has no length.
  Eigen::Vector2d step;
  /// These two are of its quads as they are.
  double least_soundness;
  double shortest_edge;
};

/// It works in single precision, on four quads at a time.
RelaxationStep relaxation_step(const DrapedQuads& draped, int v, const std::array<Vec3, 2>& tangents);

}  // namespace subfield
