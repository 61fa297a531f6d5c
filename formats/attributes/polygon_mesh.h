#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/repair/origins.h"

/// A mesh as a writer sees it: triangles, quads or the polygons of the user's file, with their attributes.
namespace subfield {

/// An attribute as the corners see it, whichever element it lives on.
struct CornerTable {
  Domain domain = Domain::corner;
  Dataset table;
};

struct PolygonMesh {
  explicit PolygonMesh(const TriangleMesh& mesh, MeshAttributes mesh_attributes = {});
  explicit PolygonMesh(const QuadMesh& quads);
  /// The attributes are those of the triangles.
  PolygonMesh(const TriangleMesh& mesh, MeshAttributes mesh_attributes, const Polygons& polygons);

  int vertex_count() const { return static_cast<int>(vertices.size()); }
  int corner_count() const { return static_cast<int>(corners.size()); }
  int face_count() const {
    return first_.empty() ? corner_count() / corners_each_ : static_cast<int>(first_.size()) - 1;
  }
  /// The corners of face f are those from `first(f)` to before `first(f + 1)`.
  int first(int f) const { return first_.empty() ? corners_each_ * f : first_[f]; }
  int size(int f) const { return first(f + 1) - first(f); }
  int largest_face() const;
  int face_at(int corner) const;
  int row_at(const CornerTable& values, int corner) const;

  /// Takes an attribute from the corners, or else from the vertices or the faces.
  std::optional<CornerTable> take_for_corners(const std::string& name, std::size_t least, std::size_t most);
  /// Moves an attribute from the corners to the vertices, if at each vertex they all have one value.
  void move_to_vertices(const std::string& name);
  /// Two corners are the same if they have one vertex, and equal values in all these.
  CornerNumbers number_corners(const std::vector<CornerTable>& values) const;
  /// Makes a vertex of each distinct corner. Returns the vertex that each was.
  std::vector<int> repeat_vertices(const CornerNumbers& numbers);

  SharedArray<Vec3> vertices;
  /// The vertex of each.
  SharedArray<int> corners;
  Features features;
  /// Whether the surface has a boundary.
  bool is_open = false;
  MeshAttributes attributes;
  /// For the attribute `uv`, if they are known already.
  std::optional<CornerNumbers> uv_numbers;

 private:
  int corners_each_ = 3;
  /// Empty if all faces have `corners_each_`.
  std::vector<int> first_;
};

/// Each polygon that a seam of the map crosses is split there, and counts as `torn`. The others stay as they are.
Polygons split_at_seams(const Polygons& polygons, const Topology& mesh, const CornerUVs& uv);

void put_polygons(Record& record, const std::shared_ptr<const Polygons>& polygons);
/// Throws InputError if they do not fit the mesh.
Polygons get_polygons(const Record& record, const Topology& mesh);

}  // namespace subfield
