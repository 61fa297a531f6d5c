#pragma once

#include <span>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// The weight s of areas beside angles, in every energy of distortion. Angles matter most to a seamless map; a little
/// of the area keeps faces from shrinking away.
inline constexpr double area_share = 0.2;

/// In radians.
inline constexpr double one_degree = pi / 180;

inline Eigen::Vector2d as_vector(Complex z) { return {z.real(), z.imag()}; }

/// From 0 to pi, and accurate at both ends.
inline double angle_between(const Vec3& a, const Vec3& b) { return std::atan2(a.cross(b).norm(), a.dot(b)); }

/// The angle at the tail of `h`, in its face.
template <class Mesh>
double angle_at(const Mesh& mesh, int h) {
  return angle_between(mesh.edge(h), -mesh.edge(prev(h)));
}

/// A triangle in the plane, or a complex 1-form on a face: the values on halfedges 0 and 1. The three sum to zero.
struct EdgePair {
  Complex first;
  Complex second;

  Complex operator[](int c) const { return c == 0 ? first : c == 1 ? second : -(first + second); }
  /// Twice the signed area.
  double determinant() const { return cross(first, second); }
};

/// The triangle with corner `c` moved by `shift`.
inline EdgePair move_corner(EdgePair triangle, int c, Complex shift) {
  if (c == 0) triangle.first -= shift;
  if (c == 1) triangle = {triangle.first + shift, triangle.second - shift};
  if (c == 2) triangle.second += shift;
  return triangle;
}

/// A real-linear map of the plane, z -> a z + b conj(z).
struct Jacobian {
  Complex a;
  Complex b;

  /// The map that takes the triangle `from` to the triangle `to`.
  static Jacobian between(const EdgePair& from, const EdgePair& to) {
    const Complex scale(0, 0.5 / from.determinant());
    return {scale * (to.first * std::conj(from.second) - to.second * std::conj(from.first)),
            scale * (to.second * from.first - to.first * from.second)};
  }

  Complex operator()(Complex z) const { return a * z + b * std::conj(z); }
  EdgePair operator()(const EdgePair& edges) const { return {(*this)(edges.first), (*this)(edges.second)}; }
  double determinant() const { return std::norm(a) - std::norm(b); }
  /// The singular values. The lesser is negative if the map mirrors.
  double most_stretch() const { return std::abs(a) + std::abs(b); }
  double least_stretch() const { return std::abs(a) - std::abs(b); }
  /// The ratio of the singular values: 1 for a similarity.
  double distortion() const;
};

/// An orthonormal basis of a face's plane, with x along its halfedge 0. Tangent vectors are complex numbers in it.
struct FaceFrame {
  FaceFrame(const TriangleMesh& mesh, int f)
      : x(mesh.edge(3 * f).normalized()),
        y(mesh.normal(f).cross(x)),
        edges{flatten(mesh.edge(3 * f)), flatten(mesh.edge(3 * f + 1))} {}

  Complex flatten(const Vec3& v) const { return {v.dot(x), v.dot(y)}; }
  Vec3 lift(Complex z) const { return z.real() * x + z.imag() * y; }

  Vec3 x;
  Vec3 y;
  EdgePair edges;
};

/// Every face in its own frame.
Buffer<EdgePair> flat_triangles(const TriangleMesh& mesh);

/// The angle at corner `c` of a plane triangle; negative if the triangle is flipped.
inline double corner_angle(const EdgePair& triangle, int c) {
  return std::arg(-triangle[(c + 2) % 3] * std::conj(triangle[c]));
}

/// The sum of the corner angles around `v`, for any plane triangle per face.
double angle_sum(const Topology& mesh, std::span<const EdgePair> triangles, int v);

/// Per halfedge, the angle to add to a direction in its face's frame to carry it, parallel, into the twin's frame.
std::vector<double> transport_angles(const Topology& mesh, std::span<const EdgePair> flat);

/// Per halfedge, the edge's length over the distance between the two barycentres: the weight of a Laplacian on faces.
/// Zero on the boundary, and clamped so that slivers leave the Laplacian well conditioned.
std::vector<double> dual_weights(const TriangleMesh& mesh);

/// Each face's `area_vector`.
Buffer<Vec3> area_vectors(const TriangleMesh& mesh);

/// Per halfedge, the angle by which the normal turns across it: positive on a convex edge, and 0 on the boundary.
Buffer<double> dihedral_angles(const TriangleMesh& mesh);

/// The angle by which the line through a vertex of kind `crease` turns there.
double line_turn(const TriangleMesh& mesh, int v);

/// A third of the area around each vertex.
Eigen::VectorXd vertex_areas(const TriangleMesh& mesh);

double total_area(const TriangleMesh& mesh);
double mean_edge_length(const TriangleMesh& mesh);
Eigen::AlignedBox3d bounding_box(std::span<const Vec3> points);
template <std::size_t Count>
Eigen::AlignedBox3d bounding_box(const std::array<Vec3, Count>& corners) {
  Eigen::AlignedBox3d box;
  for (const Vec3& corner : corners) box.extend(corner);
  return box;
}
inline Eigen::AlignedBox3d widened(const Eigen::AlignedBox3d& box, double margin) {
  return {box.min().array() - margin, box.max().array() + margin};
}

/// 1 for an equilateral triangle, 0 for one of no area. `squares` is the sum of the squared sides.
inline double triangle_quality(double twice_area, double squares) {
  return 2 * std::numbers::sqrt3 * twice_area / squares;
}
inline double triangle_quality(const Vec3& a, const Vec3& b, const Vec3& c) {
  const double squares = (b - a).squaredNorm() + (c - b).squaredNorm() + (a - c).squaredNorm();
  return squares == 0 ? 0 : triangle_quality((b - a).cross(c - a).norm(), squares);
}

}  // namespace subfield
