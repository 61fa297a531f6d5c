#include "subfield/geometry/subdivision/relax.h"

#include <algorithm>
#include <bit>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/conformal_wedge.h"

namespace subfield {
namespace {

/// Whether the ratio of the singular values exceeds `limit`. This runs on every fine face, so it takes no root.
[[gnu::always_inline]] inline bool stretched(const TriangleMesh& mesh, int f, const EdgePair& image, double limit) {
  const auto [a, b, c] = mesh.edges(f);
  const double trace = std::norm(image.first) * b.squaredNorm() + std::norm(image.second) * a.squaredNorm() -
                       2 * dot(image.first, image.second) * a.dot(b);
  const double bound = (limit + 1 / limit) * image.determinant();
  return trace * trace > bound * bound * a.cross(b).squaredNorm();
}

/// Newton's step falls short on a fourth power, so twice its length is tried first. A vertex that can hardly move now
/// gets another turn in the next sweep.
constexpr Settling one_long_step{.lengths = {.longest = 2, .shortest = 1e-3}};

}  // namespace

void relax_level(const SeamlessLevel& level, std::span<const double> cage_limits, std::span<EdgePair> map) {
  constexpr int max_sweeps = 12;
  const TriangleMesh& mesh = level.mesh;
  const Roots roots(level.n, 1);
  const int shift = std::countr_zero(map.size() / cage_limits.size());
  const auto too_stretched = [&](int f) { return stretched(mesh, f, map[f], cage_limits[f >> shift]); };
  std::vector<int> faces = parallel_filter(mesh.face_count(), too_stretched);
  for (int sweep = 0; sweep < max_sweeps && !faces.empty(); ++sweep) {
    const std::vector<int> vertices = with_rings(mesh, vertices_of(mesh, faces), 1);
    for (const int v : vertices) {
      if (mesh.kind(v) != VertexKind::smooth || holonomy(mesh, level.matching, level.n, v) != 0) continue;
      move_vertex(level, roots, map, v, conformal_star(level, roots, map, v).settle(0, 0, one_long_step));
    }
    faces = faces_around(mesh, vertices);
    std::erase_if(faces, [&](int f) { return !too_stretched(f); });
  }
}

std::vector<double> distortion_limits(const TriangleMesh& cage, std::span<const EdgePair> map) {
  constexpr double least_limit = 8;
  constexpr double tolerated_growth = 1.5;
  std::vector<double> limits(cage.face_count());
  for (int f = 0; f < cage.face_count(); ++f) {
    limits[f] =
        std::max(least_limit, tolerated_growth * Jacobian::between(FaceFrame(cage, f).edges, map[f]).distortion());
  }
  return limits;
}

}  // namespace subfield
