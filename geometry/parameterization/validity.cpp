#include "subfield/geometry/parameterization/validity.h"

#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

MapDefects find_defects(const Topology& mesh, std::span<const EdgePair> map, int n,
                        std::span<const Singularity> singularities) {
  const std::vector<int> numerator = numerators(mesh, singularities);
  return {parallel_filter(mesh.face_count(), [&](int f) { return !(map[f].determinant() > 0); }),
          parallel_filter(mesh.vertex_count(), [&](int v) {
            return !mesh.on_boundary(v) && !is_right_cone(angle_sum(mesh, map, v), numerator[v], n);
          })};
}

double mean_distortion(const TriangleMesh& mesh, std::span<const EdgePair> map) {
  const auto of_face = [&](int f) {
    return mesh.area(f) * std::min(distortion_cap, Jacobian::between(FaceFrame(mesh, f).edges, map[f]).distortion());
  };
  return parallel_sum(mesh.face_count(), of_face) / total_area(mesh);
}

std::vector<Singularity> cones_of(const Topology& mesh, std::span<const EdgePair> map, int n) {
  std::vector<Singularity> cones;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    const int numerator = n - static_cast<int>(std::lround(n * angle_sum(mesh, map, v) / (2 * pi)));
    if (numerator != 0 && !mesh.on_boundary(v)) cones.push_back({v, numerator});
  }
  return cones;
}

}  // namespace subfield
