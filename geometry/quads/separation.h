#pragma once

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield {

struct SeparatedQuads {
  QuadMesh quads;
  int moved_vertices = 0;
  /// Those that still cross, as `crossing_quads` counts them, ascending.
  std::vector<int> crossing = {};
};

/// A quad is a chord of the surface, and may cut through another where two sheets lie close together. This moves the
/// vertices there off the input, by about as much as the chords miss it, until each sheet is on its own side. It
/// inverts no quad.
SeparatedQuads separate_quads(const QuadMesh& quads, const NearestPoint& input);

}  // namespace subfield
