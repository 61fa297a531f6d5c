#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/atlas/chart.h"

namespace subfield {

/// Takes the polygons of these faces of the mesh, which are ascending, out of their charts. Each is laid anew, with
/// `scale` units to one of the mesh. One that is a chart by itself already falls into its triangles.
std::vector<Chart> with_faces_apart(const TriangleMesh& mesh, std::vector<Chart> charts, std::span<const int> faces,
                                    double scale);

/// Halves them until none overlaps itself. No face may be flipped.
std::vector<Chart> without_overlaps(std::vector<Chart> charts);

/// Those of the mesh whose image has no positive area, ascending.
std::vector<int> flipped_faces_of(std::span<const Chart> charts);

}  // namespace subfield
