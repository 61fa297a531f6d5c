#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/remeshing/nearest_point.h"
#include "subfield/geometry/transfer/surface_point.h"

namespace subfield {

/// Where quads lie on the surface that they were made of. Each point is the nearest one that faces as its quad does, in
/// the component on which that has its vertices. So none is on the far side of a wall, or on a part that lies close by.
class QuadAnchors {
 public:
  /// Both must outlive it.
  QuadAnchors(const QuadMesh& quads, const TriangleMesh& source);

  /// Moves the anchor of each quad's centre to a face of the quad's own group, where it is on another's.
  void keep_in_groups(std::span<const int> of_faces, std::span<const int> of_quads);
  /// Once the quads have been put in this order of their old numbers.
  void reorder(std::span<const int> order);

  const TriangleMesh& source() const { return nearest_.mesh(); }
  const std::vector<SurfacePoint>& of_vertices() const { return of_vertices_; }
  /// Those of their centres.
  const std::vector<SurfacePoint>& of_quads() const { return of_quads_; }
  /// For what jumps along an edge: each corner 4 q + c, on the face that lies this share of the way to the centre.
  std::vector<SurfacePoint> of_corners(double inset = 0.02) const;

  /// Whether a face of the source may lie under a place of a quad that has this normal.
  bool may_lie_under(int face, int quad, const Vec3& normal) const;
  /// The nearest such point. If there is none about, the nearest on the face under the quad's centre.
  SurfacePoint under(const Vec3& place, int quad, const Vec3& normal) const;
  /// How far from a quad its source is looked for.
  double reach_of(int quad) const;

 private:
  const QuadMesh& quads_;
  NearestPoint nearest_;
  /// Per face of the source, and per quad. Empty if there is only one.
  std::vector<int> component_of_face_;
  std::vector<int> component_of_quad_;
  std::vector<SurfacePoint> of_vertices_;
  std::vector<SurfacePoint> of_quads_;
};

}  // namespace subfield
