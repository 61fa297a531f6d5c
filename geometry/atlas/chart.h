#pragma once

#include <span>
#include <vector>

#include <Eigen/Geometry>

#include "subfield/geometry/array.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Some faces of a mesh that hang together in the plane. It numbers its own faces and halfedges, as a mesh does.
struct Chart {
  int face_count() const { return static_cast<int>(faces.size()); }
  int halfedge_count() const { return 3 * face_count(); }
  /// The mesh's number for one of its halfedges.
  int in_mesh(int h) const { return 3 * faces[face_of(h)] + h % 3; }
  /// The halfedges that are joined to no other.
  std::vector<int> outline() const;
  double area() const;
  Eigen::AlignedBox2d box() const;
  /// A number for each corner, from 0, which those share that are joined.
  std::vector<int> point_numbers() const;

  /// Their numbers in the mesh.
  std::vector<int> faces;
  /// Per corner. Those that are joined have the same.
  Buffer<Complex> uv;
  /// Per halfedge, the one that it is joined to, or -1.
  Buffer<int> twins;
  /// Per halfedge, whether it lies inside a polygon, which is not to be cut.
  std::vector<bool> is_diagonal;
};

/// The charts that are left if the faces of different `kinds` are parted.
std::vector<Chart> parts_of(const Chart& chart, std::span<const int> kinds);

/// Per face, a number that those of one polygon share.
std::vector<int> polygons_of(const Chart& chart);

/// Its parts on either side of the line that halves it, across its longer axis. The cut keeps to the sides of polygons,
/// so a single polygon has only one part.
std::vector<Chart> halved(const Chart& chart);

/// Turns it so that its bounding box is least.
void turn_to_least_box(Chart& chart);

}  // namespace subfield
