#include "subfield/geometry/subdivision/guard.h"

#include <unordered_map>

#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {
namespace {

EdgePair midpoint_child(std::span<const EdgePair> coarse_map, int f) {
  const double scale = f % 4 == 3 ? -0.5 : 0.5;
  return {scale * coarse_map[f / 4].first, scale * coarse_map[f / 4].second};
}

bool is_safe(const EdgePair& midpoint, const EdgePair& actual) {
  constexpr double least_area = 0.2;
  // Along the straight way from one to the other, the area is a quadratic with these Bernstein coefficients.
  const double start = midpoint.determinant();
  const double middle = (cross(midpoint.first, actual.second) + cross(actual.first, midpoint.second)) / 2;
  const double end = actual.determinant();
  return end >= least_area * start && (middle >= 0 || 4 * middle * middle < start * end);
}

/// Where Loop's rule puts a fine vertex, from its midpoint place, in the plane of its ring's first face.
Complex loop_displacement(const SeamlessLevel& coarse, std::span<const EdgePair> map, const SeamlessLevel& fine,
                          const Roots& roots, int v) {
  const auto edge = [&](int h) { return map[face_of(h)][h % 3]; };
  const VertexKind kind = fine.mesh.kind(v);
  if (v < coarse.mesh.vertex_count()) {
    if (kind == VertexKind::corner || holonomy(coarse.mesh, coarse.matching, coarse.n, v) != 0) return 0;
    Complex spokes = 0;
    Complex sharp_spokes = 0;
    for_each_corner(coarse, roots, v, [&](int h, Complex rotation) {
      spokes += std::conj(rotation) * edge(h);
      if (coarse.mesh.is_sharp(h)) sharp_spokes += std::conj(rotation) * edge(h);
      if (coarse.mesh.twin(prev(h)) < 0) sharp_spokes -= std::conj(rotation) * edge(prev(h));
    });
    return kind == VertexKind::crease ? stencil::even_boundary_vertex<Complex>(0, sharp_spokes, 0)
                                      : stencil::even_vertex<Complex>(0, spokes, coarse.mesh.valence(v));
  }
  if (kind == VertexKind::crease) return 0;
  int h = 3 * (face_of(fine.mesh.outgoing(v)) / 4);
  while (fine.mesh.head(first_half(h)) != v) ++h;
  const Complex right = std::conj(roots[coarse.matching[h]]) * edge(next(coarse.mesh.twin(h)));
  return stencil::odd_vertex<Complex>(0, edge(h), -edge(prev(h)), right) - 0.5 * edge(h);
}

}  // namespace

int guard_level(const SeamlessLevel& coarse, std::span<const EdgePair> coarse_map, const SeamlessLevel& fine,
                std::span<EdgePair> fine_map) {
  constexpr double factor_step = 0.25;
  const Roots roots(coarse.n, 1);
  const auto unsafe = [&](int f) { return !is_safe(midpoint_child(coarse_map, f), fine_map[f]); };
  std::unordered_map<int, double> factors;
  std::vector<int> work = parallel_filter(fine.mesh.face_count(), unsafe);
  for (std::size_t i = 0; i < work.size(); ++i) {
    if (!unsafe(work[i])) continue;
    for (const int v : fine.mesh.faces()[work[i]]) {
      double& factor = factors.try_emplace(v, 1.0).first->second;
      if (factor == 0) continue;
      factor -= factor_step;
      move_vertex(fine, roots, fine_map, v, -factor_step * loop_displacement(coarse, coarse_map, fine, roots, v));
      fine.mesh.for_each_outgoing(v, [&](int h) { work.push_back(face_of(h)); });
    }
  }
  return static_cast<int>(factors.size());
}

}  // namespace subfield
