#pragma once

#include "subfield/geometry/parameterization/seamless_level.h"

namespace subfield {

/// A seamless map on a mesh, with what must stay as it is when vertices move in the plane.
struct HeldMap {
  SeamlessLevel level() const { return {mesh, matching, n}; }

  TriangleMesh mesh;
  int n = 4;
  /// Each face's image.
  Buffer<EdgePair> images;
  Buffer<int> matching;
  std::vector<Singularity> singularities;
  /// Per halfedge, whether its edge is to stay on the isoline that it lies on.
  std::vector<bool> held;
  /// Per halfedge. The seams open each component into a disc, and the matching is 0 on all other edges.
  std::vector<bool> seams;
  /// How many edges were to be held, and had no room for that.
  int released_edges = 0;
};

}  // namespace subfield
