#pragma once

#include <vector>

#include "subfield/geometry/quads/mirrored_quads.h"

namespace subfield {

/// Quads with some of their sides split in the middle. Each has an even number of those. Two that are opposite part it
/// in two, and so carry a strip on; two that meet part it in three, and turn the strip; and four part it in four.
struct SplitQuads {
  /// `is_split` is per side, and the same for twins.
  SplitQuads(const LinedQuads& whole, const std::vector<bool>& is_split);

  /// Adds those of the new vertices, which follow the others.
  template <class Values>
  void interpolate(Values& of_vertices) const {
    for (const auto& [a, b, c, d] : parents)
      of_vertices.push_back((of_vertices[a] + of_vertices[b] + of_vertices[c] + of_vertices[d]) / 4);
  }

  LinedQuads quads;
  /// Per side of the whole, its new vertex or -1.
  std::vector<int> middles;
  /// Per new vertex, the four of which it is the mean.
  std::vector<Quad> parents;
};

}  // namespace subfield
