#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Cuts a seamless map with N = 4 into near rectangles, by a motorcycle graph (Eppstein et al. 2008) on the mesh's own
/// edges: a track leaves each cone along each isoline, and ends where it meets another. It marks both halfedges of each
/// edge, and keeps off the `diagonals`, which may be empty.
std::vector<bool> motorcycle_cuts(const Topology& mesh, std::span<const Complex> uv, std::span<const Singularity> cones,
                                  const std::vector<bool>& diagonals);

}  // namespace subfield
