#pragma once

/// @file
/// From any polygons to a manifold triangle mesh.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "subfield/geometry/mesh/source_map.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Polygons as a file lists them: in any orientation, and not necessarily a surface.
struct PolygonSoup {
  /// Their positions.
  Buffer<Vec3> vertices;
  /// Polygon i has the vertices `corners[first[i]]` to `corners[first[i + 1] - 1]`.
  Buffer<int> first{0};
  /// The vertex numbers of all polygons, in a row.
  Buffer<int> corners;

  /// How many have been closed.
  int polygon_count() const { return static_cast<int>(first.size()) - 1; }
  /// The vertex numbers of polygon `i`.
  std::span<const int> polygon(int i) const { return std::span(corners).subspan(first[i], first[i + 1] - first[i]); }
  /// Ends the polygon of the corners added since the last one.
  void close_polygon() { first.push_back(static_cast<int>(corners.size())); }
};

/// How often `build_mesh` made each kind of repair.
struct RepairCounts {
  /// Those of more than three corners.
  int triangulated_polygons = 0;
  /// Joined, as they coincide on an open border.
  int stitched_vertices = 0;
  /// Dropped, as they repeat or lie on the back of others.
  int duplicate_faces = 0;
  /// Turned as most of their component is.
  int reoriented_faces = 0;
  /// Those that had more than two faces.
  int nonmanifold_edges = 0;
  /// Copies that were made so that each vertex has one fan.
  int split_vertices = 0;
  /// Removed, as they had no area.
  int degenerate_faces = 0;
  /// Dropped.
  int unused_vertices = 0;
  /// Copies that the file had only to give one vertex several attributes. They are no defect.
  int joined_vertices = 0;
  /// Joined across a gap between open borders.
  int welded_vertices = 0;
  /// Closed, where a vertex of one border lay on an edge of another.
  int t_junctions = 0;
  /// The widest gap that was allowed to close; 0 if there was no border.
  double weld = 0;
  /// For each open edge that nearly meets another, the `weld` that would close it. Ascending.
  std::vector<double> near_misses = {};
};

/// The result of `build_mesh`.
struct BuiltMesh {
  /// An oriented manifold.
  TriangleMesh mesh;
  /// Between its numbers and the soup's.
  SourceMap source;
  /// The counts are 0 for a clean soup.
  RepairCounts repairs;
};

/// The options of `build_mesh`, and of the imports.
struct BuildOptions {
  /// If false, a defect is an InputError that names the element.
  bool repair = true;
  /// The widest gap between open borders that is closed, in mesh units. By default that is the rounding of the
  /// coordinates. At 0 no gap and no T-junction is closed, and only border edges that coincide are joined.
  std::optional<double> weld = {};
};

/// An oriented manifold triangle mesh with no face of zero area. A soup that is one already is left exactly as it is.
BuiltMesh build_mesh(const PolygonSoup& soup, const BuildOptions& options = {});

}  // namespace subfield
