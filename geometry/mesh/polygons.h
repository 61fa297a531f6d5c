#pragma once

/// @file
/// The polygons of which a triangle mesh is made.

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Polygons over the triangles of a mesh. Each triangle is part of exactly one.
struct Polygons {
  /// How many there are.
  int count() const { return static_cast<int>(first.size()) - 1; }

  /// Polygon i has the corners `corners[first[i]]` to `corners[first[i + 1] - 1]`.
  std::vector<int> first{0};
  /// Each is a corner 3f + c of the mesh, and so also the halfedge on the *side* that leaves it.
  std::vector<int> corners;
  /// How many of a file's polygons are listed in pieces. Those that the repair tore apart are single triangles.
  int torn = 0;
};

/// Each face as a polygon of its own.
Polygons triangles_as_polygons(const Topology& mesh);

/// Whether more than half of them have four corners.
bool is_mostly_quads(const Polygons& polygons);

/// Per halfedge, whether it lies inside a polygon.
std::vector<bool> diagonals_of(const Polygons& polygons, const Topology& mesh);

/// Per face, the polygon that it is a part of.
std::vector<int> polygon_numbers(const Polygons& polygons, const Topology& mesh);

/// The mesh without the creases that lie inside a polygon, and without the corners at their ends.
TriangleMesh without_diagonal_creases(const TriangleMesh& mesh, const Polygons& polygons);

}  // namespace subfield
