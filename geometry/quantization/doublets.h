#pragma once

#include <functional>
#include <span>
#include <vector>

#include "subfield/geometry/array.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// Quads with their joins. Unlike a list of faces, it may have two edges between the same vertices.
struct JoinedQuads {
  Buffer<Quad> quads;
  /// Per side, the one that it is joined to; -1 on the boundary.
  Buffer<int> twins;
  int vertex_count = 0;

  /// The quads with a side that ends where it begins, or that joins the same two vertices as another edge. The surface
  /// is less than three quads around there, and they form no mesh.
  std::vector<int> pinched_quads() const;
};

struct DissolvedQuads {
  JoinedQuads mesh;
  /// Per side and per vertex, the number that it had.
  Buffer<int> old_sides;
  Buffer<int> old_vertices;
};

/// Takes out the interior vertices that no sound quads can surround. The one quad of a *singlet* vanishes, and the two
/// of a *doublet* become one, unless `keeps_doublet` holds for its vertex. The topology stays as it is.
DissolvedQuads without_doublets(JoinedQuads mesh, const std::function<bool(int)>& keeps_doublet);

}  // namespace subfield
