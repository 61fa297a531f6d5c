#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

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
  /// See `SoupTraits`.
  double float_magnitude = 0;

  int point_count() const { return static_cast<int>(point_source.size()); }
  int face_count() const { return static_cast<int>(faces.size()); }
  int halfedge_count() const { return 3 * face_count(); }
  const Vec3& point(int p) const { return file_points[point_source[p]]; }
  int tail(int h) const { return faces[face_of(h)][h % 3]; }
  int head(int h) const { return tail(next(h)); }
  Vec3 edge(int h) const { return point(head(h)) - point(tail(h)); }
  /// From the line of halfedge `h` to the apex of its face, at right angles.
  Vec3 height(int h) const;

  /// Replaces each point by the lowest of its set. Returns the pairs of points merged, the one that stays first.
  std::vector<std::pair<int, int>> merge_points(DisjointSets& same);

  /// Drops the faces for which `test(f)` holds, and returns how many.
  template <class Test>
  int drop_faces(const Test& test) {
    int kept = 0;
    const int count = face_count();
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

/// The edges of any set of triangles. An edge has one halfedge for each face on it, in whichever direction.
class SoupEdges {
 public:
  /// Edge i joins the points `ends[i]`, in either order.
  SoupEdges(const std::vector<std::pair<int, int>>& ends, int point_count);
  SoupEdges(std::span<const Face> faces, int point_count);
  explicit SoupEdges(const TriangleSoup& soup) : SoupEdges(soup.faces, soup.point_count()) {}

  int count() const { return static_cast<int>(first_.size()) - 1; }
  /// Ascending.
  std::span<const int> halfedges(int e) const {
    return std::span(halfedges_).subspan(first_[e], first_[e + 1] - first_[e]);
  }
  /// The halfedges that are alone on their edge, ascending.
  std::vector<int> border() const;

 private:
  Buffer<int> first_;
  Buffer<int> halfedges_;
};

inline bool repeats_a_point(const Face& face) { return face[0] == face[1] || face[1] == face[2] || face[2] == face[0]; }

/// Whether a triangle is no higher than the rounding of its coordinates, or than 1e-10 of its length.
bool has_zero_area(const Vec3& a, const Vec3& b, const Vec3& c);

/// Whether the angle between two vectors, neither of them zero, is below `angle`, which is less than a right angle.
bool is_within_angle(const Vec3& a, const Vec3& b, double angle);

/// Two faces on one edge lie on each other if the angle between them is less than this, in radians.
inline constexpr double flat_fold = 1e-4;

}  // namespace subfield
