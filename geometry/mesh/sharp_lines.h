#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A chain of creases or of boundary edges: from a corner to a corner, or a loop that has none.
struct SharpLine {
  /// In order. The head of each is the tail of the next.
  std::vector<int> halfedges;
  bool is_loop = false;
};

/// Every sharp edge lies on exactly one.
std::vector<SharpLine> sharp_lines(const Topology& mesh);

double length_of(const TriangleMesh& mesh, const SharpLine& line);
/// Of all creases together.
double crease_length(const TriangleMesh& mesh);

/// For each face, the number of its *patch*: the faces that it reaches without crossing a crease.
std::vector<int> patch_numbers(const Topology& mesh);

}  // namespace subfield
