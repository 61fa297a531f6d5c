#include "subfield/geometry/fields/curvature.h"

#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// For the shape operator z -> a z + b conj(z).
Complex along_least_curvature(Complex b) {
  const Complex root = std::sqrt(-b);
  return root / std::abs(root);
}

/// The normal of the polygon of the neighbours inverted in the vertex (Max 1999), which is exact on a sphere.
/// Zero if there are only two neighbours.
Vec3 vertex_normal(const TriangleMesh& mesh, int v) {
  const auto inverted = [](const Vec3& edge) -> Vec3 { return edge / edge.squaredNorm(); };
  const Vec3 first = inverted(mesh.edge(mesh.outgoing(v)));
  Vec3 normal = Vec3::Zero();
  Vec3 outward = Vec3::Zero();
  mesh.for_each_outgoing(v, [&](int h) {
    normal += (inverted(mesh.edge(h)) - first).cross(inverted(-mesh.edge(prev(h))) - first);
    outward += mesh.area_vector(face_of(h));
  });
  // The polygon of a short open fan can be thin enough to point anywhere.
  constexpr double least_agreement = 0.7;
  const double agreement = normal.normalized().dot(outward.normalized());
  return std::abs(agreement) < least_agreement ? Vec3::Zero()
                                               : Vec3(std::copysign(1.0, agreement) * normal.normalized());
}

void add_constraints_of_faces(const TriangleMesh& mesh, std::vector<FaceConstraint>& constraints) {
  constexpr double least_anisotropy = 0.05;
  constexpr double least_bend = 1e-4;  // Radians across the face; less is rounding in the file.
  constexpr double strength = 10;
  std::vector<Vec3> normals(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) normals[v] = vertex_normal(mesh, v);
  for (int f = 0; f < mesh.face_count(); ++f) {
    const auto [i, j, k] = mesh.faces()[f];
    if (normals[i].isZero() || normals[j].isZero() || normals[k].isZero()) continue;
    // The shape operator is z -> a z + b conj(z): Re a is the mean curvature, and 2 |b| the curvatures' difference.
    const FaceFrame frame(mesh, f);
    const Jacobian shape = Jacobian::between(
        frame.edges, {frame.flatten(normals[j] - normals[i]), frame.flatten(normals[k] - normals[j])});
    const double bend = (std::abs(shape.b) - least_anisotropy * std::abs(shape.a)) * std::sqrt(mesh.area(f));
    if (bend < least_bend) continue;
    constraints.push_back({f, along_least_curvature(shape.b), std::min(1.0, 4 * strength * bend * bend), true});
  }
}

/// The shape operator z -> a z + b conj(z) of each face.
struct ShapeOperators {
  Eigen::VectorXcd a;
  Eigen::VectorXcd b;
};

/// Each edge's bend, shared by its two faces (Cohen-Steiner and Morvan 2003). That is noise on one face, and right on
/// average. A crease is no curvature.
ShapeOperators bends_of_edges(const TriangleMesh& mesh) {
  const Buffer<double> dihedrals = dihedral_angles(mesh);
  ShapeOperators shape{Eigen::VectorXcd::Zero(mesh.face_count()), Eigen::VectorXcd::Zero(mesh.face_count())};
  for (int f = 0; f < mesh.face_count(); ++f) {
    const EdgePair edges = FaceFrame(mesh, f).edges;
    for (int c = 0; c < 3; ++c) {
      if (mesh.is_crease(3 * f + c)) continue;
      const double length = std::abs(edges[c]);
      const double mean_curvature = dihedrals[3 * f + c] * length / (2 * edges.determinant());
      shape.a[f] += mean_curvature;
      shape.b[f] -= mean_curvature * edges[c] * edges[c] / (length * length);
    }
  }
  return shape;
}

/// A face's weight is by its area, so that the pull does not depend on the mesh.
void add_constraints_at_scale(const TriangleMesh& mesh, const FieldScale& scale,
                              std::vector<FaceConstraint>& constraints) {
  constexpr double blur = 0.4;               // Of the smoothing length.
  constexpr double least_anisotropy = 0.15;  // A remeshed sphere has nearly this much.
  constexpr double half_bend = 0.2;  // In radians over the smoothing length. It gives half of the full strength.
  constexpr double strength = 2;
  const ShapeOperators bends = bends_of_edges(mesh);
  Eigen::VectorXcd a;
  Eigen::VectorXcd b;
  run_beside([&] { a = diffused(mesh, 0, bends.a, scale, blur); },
             [&] { b = diffused(mesh, 2, bends.b, scale, blur); });
  for (int f = 0; f < mesh.face_count(); ++f) {
    const double length = scale.smoothing_length() * scale.size_of_face(f);
    const double bend = 2 * (std::abs(b[f]) - least_anisotropy * std::abs(a[f])) * length;
    if (!(bend > half_bend / 100)) continue;
    const double confidence = bend * bend / (bend * bend + half_bend * half_bend);
    const double weight = strength * confidence * mesh.area(f) / (length * length);
    constraints.push_back({f, along_least_curvature(b[f]), weight, true});
  }
}

}  // namespace

void add_curvature_constraints(const TriangleMesh& mesh, const FieldScale& scale,
                               std::vector<FaceConstraint>& constraints) {
  scale.smoothing_length() > 0 ? add_constraints_at_scale(mesh, scale, constraints)
                               : add_constraints_of_faces(mesh, constraints);
}

}  // namespace subfield
