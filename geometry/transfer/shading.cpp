#include "subfield/geometry/transfer/shading.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/number_lists.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

Vec3 in_plane_of(const Vec3& normal, const Vec3& vector) { return (vector - vector.dot(normal) * normal).normalized(); }

}  // namespace

Buffer<Vec3f> corner_normals(const TriangleMesh& mesh, const std::function<bool(int)>& is_hard) {
  Buffer<Vec3f> normals(mesh.halfedge_count());
  Buffer<std::uint8_t> starts_fan(mesh.halfedge_count());
  parallel_for(mesh.face_count(), [&](int f) {
    const Vec3 normal = mesh.normal(f);
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      normals[h] = (angle_at(mesh, h) * normal).cast<float>();
      starts_fan[h] = mesh.twin(h) < 0 || is_hard(h) ? 1 : 0;
    }
  });

  std::vector<bool> is_done(mesh.halfedge_count(), false);
  std::vector<int> fan;
  const auto smooth_fan = [&](int first) {
    Vec3f sum = Vec3f::Zero();
    fan.clear();
    for (int h = first; h >= 0 && !is_done[h] && (h == first || starts_fan[h] == 0); h = mesh.twin(prev(h))) {
      is_done[h] = true;
      sum += normals[fan.emplace_back(h)];
    }
    for (const int h : fan) normals[h] = sum.isZero(0) ? Vec3f::UnitZ() : sum.normalized();
  };
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (starts_fan[h] != 0) smooth_fan(h);
  }
  for (int h = 0; h < mesh.halfedge_count(); ++h) smooth_fan(h);
  return normals;
}

Buffer<Tangent> corner_tangents(std::span<const Face> faces, std::span<const Vec3> positions,
                                std::span<const Vec3f> normals, std::span<const Complex> uv) {
  const int corner_count = static_cast<int>(normals.size());
  const auto vertex_at = [&](int h) { return faces[face_of(h)][h % 3]; };
  Buffer<Tangent> tangents(corner_count);
  parallel_for(corner_count, [&](int h) {
    const Vec3 ahead = positions[vertex_at(next(h))] - positions[vertex_at(h)];
    const Vec3 behind = positions[vertex_at(prev(h))] - positions[vertex_at(h)];
    const double sign = image_of_face(uv, face_of(h)).determinant() < 0 ? -1 : 1;
    const Vec3 along_u = sign * (ahead * (uv[prev(h)] - uv[h]).imag() - behind * (uv[next(h)] - uv[h]).imag());
    const Vec3 normal = normals[h].cast<double>();
    const double angle = angle_between(in_plane_of(normal, ahead), in_plane_of(normal, behind));
    tangents[h] << (angle * in_plane_of(normal, along_u)).cast<float>(), static_cast<float>(sign);
  });

  const auto key_of = [&](int h) {
    return std::array<double, 6>{uv[h].real(),   uv[h].imag(),   normals[h].x(),
                                 normals[h].y(), normals[h].z(), tangents[h].w()};
  };
  const NumberLists corners_at(static_cast<int>(positions.size()), corner_count, vertex_at);
  parallel_blocks(corners_at.count(), default_block, [&](int begin, int end) {
    std::vector<int> corners;
    for (int v = begin; v < end; ++v) {
      corners.assign(corners_at[v].begin(), corners_at[v].end());
      std::ranges::sort(corners, {}, [&](int h) { return std::pair(key_of(h), h); });
      for (auto first = corners.begin(); first != corners.end();) {
        const auto last = std::find_if(first + 1, corners.end(), [&](int h) { return key_of(h) != key_of(*first); });
        Vec3 sum = Vec3::Zero();
        for (auto h = first; h != last; ++h) sum += tangents[*h].head<3>().cast<double>();
        const Vec3 mean = sum.norm() > 1e-9 ? sum.normalized() : normals[*first].cast<double>().unitOrthogonal();
        for (; first != last; ++first) tangents[*first].head<3>() = mean.cast<float>();
      }
    }
  });
  return tangents;
}

}  // namespace subfield
