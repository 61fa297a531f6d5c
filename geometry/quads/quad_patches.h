#pragma once

/// @file
/// The edge flow of a quad mesh.

#include <vector>

#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// What is left if a quad mesh is cut along every line of edges that starts at an irregular vertex: its *base complex*.
/// On the boundary, a vertex is irregular unless it has two quads.
struct QuadPatches {
  /// Numbered from 0, in the order of their first quads.
  std::vector<int> of_quad;
  /// How many there are.
  int count = 0;
  /// The length of the longest *strip*, a chain of quads across opposite sides, over that of all strips.
  double longest_strip_share = 0;
};

/// The quads need not be sound.
QuadPatches patches_of(const QuadMesh& mesh);

/// Per quad, one of so many colours for its patch. Neighbours differ, as far as the colours go round.
std::vector<int> patch_colours(const QuadMesh& mesh, const QuadPatches& patches, int colours);

}  // namespace subfield
