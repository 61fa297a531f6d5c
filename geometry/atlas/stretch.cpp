#include "subfield/geometry/atlas/stretch.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {

Stretch stretch_of(const TriangleMesh& mesh, std::span<const Complex> uv) {
  constexpr double worst = 100;
  Stretch stretch{total_area(mesh), parallel_sum(mesh.face_count(), [&](int f) {
                    return std::abs(image_of_face(uv, f).determinant()) / 2;
                  })};
  const double scale = stretch.image_area / stretch.area;
  const double weighted = parallel_sum(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    const std::array<Vec3, 3> edges = mesh.edges(f);
    const EdgePair image = image_of_face(uv, f);
    const Vec3 along_u = edges[0] * image.second.imag() - edges[1] * image.first.imag();
    const Vec3 along_v = edges[1] * image.first.real() - edges[0] * image.second.real();
    const double mean_square =
        scale * (along_u.squaredNorm() + along_v.squaredNorm()) / (2 * image.determinant() * image.determinant());
    return edges[0].cross(edges[1]).norm() / 2 * (mean_square < worst ? mean_square : worst);
  });
  stretch.efficiency = weighted > 0 ? stretch.area / weighted : 0;
  return stretch;
}

}  // namespace subfield
