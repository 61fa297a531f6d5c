#pragma once

#include <optional>

#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

struct ThinnedMesh {
  TriangleMesh mesh;
  /// With the mesh that was given in the place of the file.
  SourceMap nearest;
};

/// The mesh without its needles and caps that are lower than `height`, as far as its topology lets them go. Lines that
/// are that close become one, and so do corners, but not the two sides of a wall. No vertex moves. Nothing if there is
/// no such face.
std::optional<ThinnedMesh> without_thin_faces(const TriangleMesh& mesh, double height);

/// The same for the creases that are shorter than `length` from corner to corner, and that do not reach the boundary.
/// The end of a strip that is as narrow stays, as the strip has such short edges all along.
std::optional<ThinnedMesh> without_short_lines(const TriangleMesh& mesh, double length);

}  // namespace subfield
