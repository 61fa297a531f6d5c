#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Polygons as a file lists them: in any orientation, and not necessarily a surface.
struct PolygonSoup {
  Buffer<Vec3> vertices;
  /// Polygon i has the vertices `corners[first[i]]` to `corners[first[i + 1] - 1]`.
  Buffer<int> first{0};
  Buffer<int> corners;

  int polygon_count() const { return static_cast<int>(first.size()) - 1; }
  std::span<const int> polygon(int i) const { return std::span(corners).subspan(first[i], first[i + 1] - first[i]); }
  /// Ends the polygon of the corners added since the last one.
  void close_polygon() { first.push_back(static_cast<int>(corners.size())); }
};

/// How a mesh's numbers relate to those of the user's file.
struct SourceMap {
  static SourceMap identity(int vertex_count, int face_count);

  /// For each vertex and face of the mesh, the file's that it came from.
  std::vector<int> vertices;
  std::vector<int> faces;
  /// For each vertex and face of the file, one of the mesh's that stands for it; -1 if it was dropped.
  std::vector<int> vertex_to_mesh;
  std::vector<int> face_to_mesh;
};

struct RepairCounts {
  int triangulated_polygons = 0;
  int stitched_vertices = 0;
  int duplicate_faces = 0;
  int reoriented_faces = 0;
  int nonmanifold_edges = 0;
  int split_vertices = 0;
  int degenerate_faces = 0;
  int unused_vertices = 0;
};

struct BuiltMesh {
  TriangleMesh mesh;
  SourceMap source;
  RepairCounts repairs;
};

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
