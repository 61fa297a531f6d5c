#include "subfield/report/picture/projection.h"

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

Projection::Projection(const TriangleMesh& mesh, const Camera& camera)
    : mesh_(mesh),
      camera_(camera),
      points_(mesh.vertex_count()),
      normals_(mesh.face_count()),
      smooth_lights_(mesh.vertex_count()) {
  parallel_for(mesh.vertex_count(), [&](int v) { points_[v] = camera.point(mesh.position(v)); });
  parallel_for(mesh.face_count(), [&](int f) {
    const auto& [a, b, c] = mesh.faces()[f];
    const Vec3 area_vector = (points_[c] - points_[a]).cross(points_[b] - points_[a]);  // The axes are left-handed.
    normals_[f] << area_vector.normalized().cast<float>(), static_cast<float>(area_vector.norm());
  });
  parallel_for(mesh.vertex_count(), [&](int v) { smooth_lights_[v] = light_if_smooth(v); });
}

float Projection::light_if_smooth(int v) const {
  constexpr float least_mean_cosine = 0.99F;
  if (mesh_.kind(v) != VertexKind::smooth) return 0;
  Eigen::Vector4f plain_sum = Eigen::Vector4f::Zero();
  Eigen::Vector4f weighted_sum = Eigen::Vector4f::Zero();
  float faces = 0;
  mesh_.for_each_outgoing(v, [&](int h) {
    plain_sum += normals_[face_of(h)];
    weighted_sum += normals_[face_of(h)].w() * normals_[face_of(h)];
    ++faces;
  });
  if (faces > most_steps || plain_sum.head<3>().norm() < least_mean_cosine * faces) return 0;
  return light_on(weighted_sum.head<3>().cast<double>().normalized());
}

Facing Projection::facing_of_face(int f) const { return normals_[f].z() > 0 ? Facing::toward : Facing::away; }

Facing Projection::facing_of_edge(int h) const {
  return facing_of_face(face_of(h)) | facing_of_face(face_of(mesh_.twin(h) < 0 ? h : mesh_.twin(h)));
}

Facing Projection::facing_of_vertex(int v) const {
  Facing facing = Facing::none;
  mesh_.for_each_outgoing(v, [&](int h) { facing = facing | facing_of_face(face_of(h)); });
  return facing;
}

float Projection::light_at_corner(int h) const {
  constexpr float least_cosine = 0.8F;
  const Eigen::Vector3f own = normals_[face_of(h)].head<3>();
  if (own.z() > 0 && smooth_lights_[mesh_.tail(h)] > 0) return smooth_lights_[mesh_.tail(h)];
  // By area, so that a large flat face stays flat beside a fillet.
  Eigen::Vector3f sum = normals_[face_of(h)].w() * own;
  const auto add_across = [&](int side) {
    if (mesh_.is_sharp(side)) return false;
    const Eigen::Vector4f& neighbour = normals_[face_of(mesh_.twin(side))];
    if (face_of(mesh_.twin(side)) == face_of(h) || neighbour.head<3>().dot(own) < least_cosine) return false;
    sum += neighbour.w() * neighbour.head<3>();
    return true;
  };
  int ahead = h;
  for (int step = 0; step < most_steps && add_across(prev(ahead)); ++step) ahead = mesh_.twin(prev(ahead));
  int behind = h;
  for (int step = 0; step < most_steps && mesh_.twin(behind) != prev(ahead) && add_across(behind); ++step)
    behind = next(mesh_.twin(behind));
  return light_on(sum.cast<double>().normalized() * (own.z() < 0 ? -1 : 1));
}

}  // namespace subfield
