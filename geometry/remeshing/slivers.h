#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A face of a lower `triangle_quality` is a needle or a cap.
inline constexpr double sliver_quality = 0.01;

/// The vertices of *hairlines*, ascending: patches of several caps or many needles that together have next to no width,
/// as the subdivision of a sliver leaves them. A map has to keep such a patch straight to within that width, which no
/// step that moves one vertex at a time can do. A rod's long thin faces form no hairline, as they add up to a surface.
std::vector<int> hairline_vertices(const TriangleMesh& mesh);

}  // namespace subfield
