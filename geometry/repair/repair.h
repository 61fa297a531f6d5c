#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/repair/polygon_soup.h"

/// The steps of `build_mesh`. Those that need CGAL are in repair_cgal.cpp.
namespace subfield {

/// Triangles on their way to being a mesh. Points and faces remember the file's numbers.
struct TriangleSoup {
  std::span<const Vec3> file_points;
  /// Per point, its number in the file.
  std::vector<int> point_source;
  Buffer<Face> faces;
  std::vector<int> face_source;
  /// Per point of the file, the one that it was merged into, or itself.
  std::vector<int> merged_into;

  const Vec3& point(int p) const { return file_points[point_source[p]]; }

  /// Drops the faces for which `test(f)` holds, and returns how many.
  template <class Test>
  int drop_faces(const Test& test) {
    int kept = 0;
    const int count = static_cast<int>(faces.size());
    for (int f = 0; f < count; ++f) {
      if (test(f)) continue;
      faces[kept] = faces[f];
      face_source[kept++] = face_source[f];
    }
    faces.resize(kept);
    face_source.resize(kept);
    return count - kept;
  }
};

/// Whether a triangle is no higher than the rounding of its coordinates, or than 1e-10 of its length.
bool has_zero_area(const Vec3& a, const Vec3& b, const Vec3& c);

/// Appends the triangles of a polygon with four or more corners, which may be concave.
void triangulate_polygon(std::span<const Vec3> points, std::span<const int> polygon, Buffer<Face>& triangles);

/// Orients the faces as most of each component's are, and copies points until the faces form a manifold.
/// Returns the number of faces turned over.
int orient_and_split(TriangleSoup& soup);

/// Collapses needles and flips caps of an oriented manifold. Returns the number of faces of zero area that it had.
int remove_zero_area_faces(TriangleSoup& soup);

}  // namespace subfield
