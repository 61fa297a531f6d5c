#include "subfield/geometry/mesh/metric.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {

double Jacobian::distortion() const {
  const double p = std::sqrt(std::norm(a));
  const double q = std::sqrt(std::norm(b));
  return p == q ? std::numeric_limits<double>::infinity() : (p + q) / std::abs(p - q);
}

Buffer<EdgePair> flat_triangles(const TriangleMesh& mesh) {
  Buffer<EdgePair> flat(mesh.face_count());
  parallel_for(mesh.face_count(), [&](int f) { flat[f] = FaceFrame(mesh, f).edges; });
  return flat;
}

double angle_sum(const Topology& mesh, std::span<const EdgePair> triangles, int v) {
  double sum = 0;
  mesh.for_each_outgoing(v, [&](int h) { sum += corner_angle(triangles[face_of(h)], h % 3); });
  return sum;
}

std::vector<double> transport_angles(const Topology& mesh, std::span<const EdgePair> flat) {
  std::vector<double> angles(mesh.halfedge_count(), 0.0);
  parallel_for(mesh.halfedge_count(), [&](int h) {
    const int t = mesh.twin(h);
    if (t < h) return;
    angles[h] = std::arg(-flat[face_of(t)][t % 3] * std::conj(flat[face_of(h)][h % 3]));
    angles[t] = -angles[h];
  });
  return angles;
}

std::vector<double> dual_weights(const TriangleMesh& mesh) {
  constexpr double range = 1e3;
  std::vector<double> weights(mesh.halfedge_count(), 0.0);
  parallel_for(mesh.halfedge_count(), [&](int h) {
    const int t = mesh.twin(h);
    if (t < h) return;
    const double weight = 1.5 * mesh.edge(h).squaredNorm() / (mesh.area(face_of(h)) + mesh.area(face_of(t)));
    weights[h] = weights[t] = std::clamp(weight, 1 / range, range);
  });
  return weights;
}

Buffer<Vec3> area_vectors(const TriangleMesh& mesh) {
  Buffer<Vec3> vectors(mesh.face_count());
  parallel_for(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    vectors[f] = mesh.area_vector(f);
  });
  return vectors;
}

Buffer<double> dihedral_angles(const TriangleMesh& mesh) {
  const Buffer<Vec3> normals = area_vectors(mesh);
  Buffer<double> angles(mesh.halfedge_count());
  parallel_for(mesh.halfedge_count(), [&](int h) {
    prefetch_neighbour(mesh, h, normals.data());
    if (h % 3 == 0) prefetch_corners(mesh, face_of(h));
    const int t = mesh.twin(h);
    if (t < 0) angles[h] = 0;
    if (t < h) return;
    const Vec3& left = normals[face_of(h)];
    const Vec3& right = normals[face_of(t)];
    angles[h] = angles[t] = std::copysign(angle_between(left, right), left.cross(right).dot(mesh.edge(h)));
  });
  return angles;
}

double line_turn(const TriangleMesh& mesh, int v) {
  const auto [arriving, leaving] = sharp_line_at(mesh, v);
  return angle_between(mesh.edge(arriving), mesh.edge(leaving));
}

Eigen::VectorXd vertex_areas(const TriangleMesh& mesh) {
  Eigen::VectorXd areas = Eigen::VectorXd::Zero(mesh.vertex_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    const double third = mesh.area(f) / 3;
    for (const int v : mesh.faces()[f]) areas[v] += third;
  }
  return areas;
}

double total_area(const TriangleMesh& mesh) {
  return parallel_sum(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    return mesh.area(f);
  });
}

double mean_edge_length(const TriangleMesh& mesh) {
  return parallel_sum(mesh.halfedge_count(), [&](int h) { return mesh.edge(h).norm(); }) / mesh.halfedge_count();
}

Eigen::AlignedBox3d bounding_box(std::span<const Vec3> points) {
  const auto box_of_block = [&](int begin, int end) {
    Eigen::AlignedBox3d part;
    for (int i = begin; i < end; ++i) part.extend(points[i]);
    return part;
  };
  Eigen::AlignedBox3d box;
  for (const auto& part : parallel_results(static_cast<int>(points.size()), box_of_block, 16 * default_block))
    box.extend(part);
  return box;
}

}  // namespace subfield
