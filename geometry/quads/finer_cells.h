#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/remeshing/input_surface.h"

namespace subfield {

/// The points of the input that the quads miss by more than `distance`: the tips, fins and hollows that are smaller
/// than a quad. No two are closer together than that.
std::vector<Vec3> missed_points(const QuadMesh& quads, const InputSurface& input, double distance);

/// Per vertex, a size for cells that is 1 far from these points, and shrinks toward them. `cell` is the length at 1.
std::vector<double> sizes_toward(std::span<const Vec3> points, const TriangleMesh& mesh, double cell);

}  // namespace subfield
