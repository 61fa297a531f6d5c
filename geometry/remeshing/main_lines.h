#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

struct MainLines {
  /// With those creases and corners, and no others.
  TriangleMesh mesh;
  /// The length of the creases that went for lack of room.
  double crowded_length = 0;
};

/// The creases and corners that cells of this size can hold: lines that are a few cells long, as far as they keep half
/// a cell from the boundary and from longer ones. So lettering, small holes and the second edge of a chamfer go. The
/// mesh's edges must be no longer than a few cells, as a cage's are.
MainLines main_lines(const TriangleMesh& mesh, double cell);

}  // namespace subfield
