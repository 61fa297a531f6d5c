#include "subfield/geometry/quads/warping.h"

#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

Vec3 normal_at(const QuadRings& rings, std::span<const Vec3> positions, int v) {
  Vec3 normal = Vec3::Zero();
  for (const int side : rings.sides_from(v))
    normal +=
        (positions[rings.head(side)] - positions[v]).cross(positions[rings.tail(previous_side(side))] - positions[v]);
  return normal.normalized();
}

Buffer<Vec3> blurred(const QuadRings& rings, Buffer<Vec3> values, int passes) {
  Buffer<Vec3> means(values.size());
  for (int pass = 0; pass < passes; ++pass, values.swap(means)) {
    parallel_for(rings.vertex_count(), [&](int v) {
      Vec3 sum = values[v];
      for (const int side : rings.sides_from(v)) sum += values[rings.head(side)];
      means[v] = sum / (1 + static_cast<double>(rings.sides_from(v).size()));
    });
  }
  return values;
}

}  // namespace

QuadMesh warped_toward(const QuadMesh& quads, const InputSurface& surface) {
  constexpr double least_cosine = 0.5;
  constexpr double reach = 0.05;  // Of the diagonal.
  const QuadRings rings = rings_of(quads);
  Buffer<Vec3> positions(quads.vertices.begin(), quads.vertices.end());
  std::vector<int> faces(positions.size(), 0);
  for (const int stiffness : {24, 16, 12, 8, 4, 2}) {
    Buffer<Vec3> pulls(positions.size());
    parallel_for(rings.vertex_count(), [&](int v) {
      const Vec3 normal = normal_at(rings, positions, v);
      const auto faces_alike = [&](int f) { return surface.mesh().normal(f).dot(normal) > least_cosine; };
      NearestPoint::Hit hit = surface.nearest().find(positions[v], faces[v]);
      if (!faces_alike(hit.face))
        hit = surface.nearest().find_nearby(positions[v], reach * surface.extent(), faces_alike).value_or(hit);
      faces[v] = hit.face;
      pulls[v] = hit.point - positions[v];
    });
    pulls = blurred(rings, std::move(pulls), stiffness);
    for (int v = 0; v < rings.vertex_count(); ++v) positions[v] += pulls[v];
  }
  return {std::move(positions), quads.faces};
}

}  // namespace subfield
