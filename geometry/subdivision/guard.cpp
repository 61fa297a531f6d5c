#include "subfield/geometry/subdivision/guard.h"

#include <algorithm>

#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {
namespace {

EdgePair midpoint_child(std::span<const EdgePair> coarse_map, int f) {
  const double scale = f % 4 == 3 ? -0.5 : 0.5;
  return {scale * coarse_map[f / 4].first, scale * coarse_map[f / 4].second};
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

const Mode* valid_map_among(const Topology& mesh, const DirectionalField& field, std::span<const Mode> modes) {
  const auto map = std::ranges::find(modes, 1, &Mode::frequency);
  const bool is_valid =
      field.n > 2 && map != modes.end() && find_defects(mesh, map->form, field.n, field.singularities).none();
  return is_valid ? &*map : nullptr;
}

int guard_level(const SeamlessLevel& coarse, std::span<const EdgePair> coarse_map, const SeamlessLevel& fine,
                std::span<EdgePair> fine_map) {
  const Roots roots(coarse.n, 1);
  return hold_back(
      fine, fine_map, [&](int f) { return is_safely_displaced(midpoint_child(coarse_map, f), fine_map[f]); },
      [&](int v) { return loop_displacement(coarse, coarse_map, fine, roots, v); });
}

Buffer<Complex> correction_since(std::span<const EdgePair> before, std::span<const EdgePair> after) {
  Buffer<Complex> correction(2 * after.size());
  parallel_for(static_cast<int>(correction.size()),
               [&](int i) { correction[i] = after[i / 2][i % 2] - before[i / 2][i % 2]; });
  return correction;
}

}  // namespace subfield
