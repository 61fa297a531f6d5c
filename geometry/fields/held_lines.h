#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"

/// On a mesh with creases or corners, a sharp edge that the field follows is *held*: it is to be an isoline of the map.
/// On any mesh, so is the outline of a field for quads. Held edges form lines, which divide the surface into regions
/// that each have singularities of their own.
namespace subfield {

/// The angle from one family of isolines to the next. For an even N, opposite vectors share a family.
constexpr double angle_between_isolines(int n) { return (n % 2 == 0 ? 2 : 1) * pi / n; }

/// The halfedge that the lock is on; -1 if it is on a vector.
int locked_halfedge(const TriangleMesh& mesh, const Lock& lock);

/// The sharp halfedge that the lock holds; -1 if it holds something else.
int held_halfedge(const TriangleMesh& mesh, const Lock& lock);

/// Per halfedge, whether a lock on either side holds its edge. Empty if none does.
std::vector<bool> held_edges(const TriangleMesh& mesh, std::span<const Lock> locks);

/// Per halfedge, whether it lies on a boundary that is worth following: one that runs smoothly from corner to corner.
/// The ragged rim of a scan and the small holes in it are not.
std::vector<bool> clean_boundaries(const TriangleMesh& mesh);

}  // namespace subfield
