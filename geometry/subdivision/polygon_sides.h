#pragma once

#include <array>
#include <span>
#include <vector>

#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/polygons.h"

/// How polygons are joined, and how their split into quads is numbered.
///
/// Side s, which leaves corner s of `Polygons::corners`, gives quad s. Its corners are the side's tail, the new vertex
/// on the side, that in the polygon, and that on the side before; its triangles 2s and 2s + 1 meet between the first
/// and the third. The coarse vertices keep their numbers. Those in the polygons follow them, and then those on the
/// edges.
namespace subfield {

/// Among the six halfedges of a quad's triangles, those on its sides; and its corner at the tail of each of the six.
inline constexpr std::array quad_sides{0, 1, 4, 5};
inline constexpr std::array quad_corners{0, 1, 2, 0, 2, 3};

class PolygonSides {
 public:
  /// Throws InputError unless each polygon is a loop that passes no vertex twice, with no crease inside.
  PolygonSides(const Topology& mesh, const Polygons& polygons);

  const Topology& mesh() const { return mesh_; }
  int count() const { return static_cast<int>(halfedges_.size()); }
  int polygon_count() const { return static_cast<int>(first_.size()) - 1; }
  /// Polygon p has the sides from `first(p)` to before `first(p + 1)`.
  int first(int p) const { return first_[p]; }
  int polygon(int s) const { return polygons_[s]; }
  int halfedge(int s) const { return halfedges_[s]; }
  /// -1 for a halfedge inside a polygon.
  int side_at(int h) const { return sides_[h]; }
  int after(int s) const { return s + 1 < first(polygon(s) + 1) ? s + 1 : first(polygon(s)); }
  int before(int s) const { return s > first(polygon(s)) ? s - 1 : first(polygon(s) + 1) - 1; }
  /// -1 on the boundary.
  int opposite(int s) const { return mesh_.twin(halfedge(s)) < 0 ? -1 : side_at(mesh_.twin(halfedge(s))); }
  /// The two halfedges of the quads that lie on a side.
  std::array<int, 2> halves(int s) const { return {6 * s, 6 * after(s) + 5}; }

  /// The triangles of the quads. Creases and corners are inherited.
  Topology split() const;
  Polygons quads() const;
  /// The halves inherit their side's, and all other edges get 0.
  Buffer<int> split_matching(std::span<const int> matching) const;
  /// The renumbering of vectors that makes a matching zero inside the polygons.
  Seams seams_around_polygons(std::span<const int> matching, int n) const;

 private:
  void require_simple_loops() const;

  Topology mesh_;
  std::vector<int> first_;
  std::vector<int> halfedges_;
  std::vector<int> polygons_;
  std::vector<int> sides_;
};

}  // namespace subfield
