#pragma once

/// @file
/// Whether a subdivided surface still has the shape that it was made for.

#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// The faces of a subdivided mesh that point backwards, ascending: against the cage face from which they descend, and
/// against the cage's normal at each corner of that face.
/// `cage_positions` are those of the cage's vertices before subdivision.
std::vector<int> folded_faces(const TriangleMesh& fine, std::span<const Vec3> cage_positions);

/// The same for a Catmull-Clark subdivision: the faces that point against the quad that they are half of.
std::vector<int> folded_quad_halves(const TriangleMesh& fine);

/// The two-sided Hausdorff distance, over the diagonal of the input's bounding box. It is sampled at the vertices of
/// both, up to those of level 2, and a hundredth of the diagonal apart on larger faces.
double distance_to_input(const TriangleMesh& surface, const TriangleMesh& input);

class InputSurface;
/// The same, with the tree and the samples that the input has already.
double distance_to_input(const TriangleMesh& surface, const InputSurface& input);

}  // namespace subfield
