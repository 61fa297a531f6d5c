#pragma once

#include <array>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A point on a face of a mesh.
struct SurfacePoint {
  int face = 0;
  /// The weights of the face's corners 1 and 2.
  float u = 0;
  float v = 0;

  float weight(int c) const { return c == 0 ? 1 - u - v : c == 1 ? u : v; }
  /// Of the mesh.
  int nearest_corner() const { return 3 * face + (weight(0) >= std::max(u, v) ? 0 : u >= v ? 1 : 2); }
  /// From a value for each corner of the mesh.
  template <class Values>
  auto blend(const Values& values) const {
    const auto* at = &values[3 * face];
    return (at[0] + u * (at[1] - at[0]) + v * (at[2] - at[0])).eval();
  }
};

/// For a point on that face.
inline SurfacePoint point_on_face(const TriangleMesh& mesh, int f, const Vec3& point) {
  const Vec3 normal = mesh.area_vector(f);
  const auto weight = [&](int h) {
    const double share = mesh.edge(next(h)).cross(point - mesh.corner(next(h))).dot(normal) / normal.squaredNorm();
    return static_cast<float>(share > 0 ? std::min(share, 1.0) : 0);
  };
  return {f, weight(3 * f + 1), weight(3 * f + 2)};
}

inline Vec3 position_of(const TriangleMesh& mesh, const SurfacePoint& point) {
  return mesh.corner(3 * point.face) + point.u * mesh.edge(3 * point.face) - point.v * mesh.edge(3 * point.face + 2);
}

}  // namespace subfield
