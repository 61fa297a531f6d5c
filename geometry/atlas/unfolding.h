#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/atlas/chart.h"

namespace subfield {

/// Between the planes of two neighbouring faces.
enum class Turns { quarters, any };

/// Lays the faces side by side, from their `shapes`, which have a point per corner. It crosses no halfedge that is
/// `cut`, and keeps polygons whole; `diagonals` may be empty. Then it joins all neighbours that have come to meet. A
/// chart keeps the plane of its first face.
std::vector<Chart> unfolded(const Topology& mesh, std::span<const Complex> shapes, Turns turns,
                            const std::vector<bool>& cut, const std::vector<bool>& diagonals);

/// Each face with its true shape, by itself.
Buffer<Complex> true_shapes(const TriangleMesh& mesh);

/// Lays a chart anew, with the true shapes of its faces. It must have no inner vertex and no hole, as a polygon.
void lay_true(const TriangleMesh& mesh, Chart& chart);

}  // namespace subfield
