#pragma once

#include <vector>

#include "subfield/geometry/fields/phase_field.h"

namespace subfield {

/// One way to change a field's topology: 1 / N of index moves along a path of halfedges.
struct IndexMove {
  std::vector<int> path;
  /// The vertex that gains it, from its component's root or from the boundary. -1 if the path is a loop, or joins two
  /// boundaries.
  int vertex = -1;
  int component = 0;
};

/// The moves to the vertices that are most likely to want a cone, at most `most_vertices` of them, and then those
/// around the handles and between the holes. Any field with cones only there differs from this one by whole multiples
/// of them. The root of a closed component is one of the vertices, and has an empty path.
///
/// There are none if the singularities alone, or the handles and holes, are more than that.
std::vector<IndexMove> index_moves(const PhaseField& phases, int most_vertices);

}  // namespace subfield
