#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/parameterization/seamless_level.h"
#include "subfield/geometry/runtime/parallel.h"

/// The guard keeps the subdivision of a valid map valid.
///
/// A level of the map is a *plain* split of its faces, which is valid, plus a displacement per vertex. Displacements
/// are scaled back until every face keeps a fifth of its plain area and has a positive area all along the way there.
/// So the fine map is reached from a valid one without a face ever collapsing, and every angle sum is still right.
/// Vertices only move in the plane, which keeps the curl zero. One on a crease moves along its isoline, if it has one.
namespace subfield {

/// The map among the `modes` of a curl-free field, if it is locally injective; and else null.
const Mode* valid_map_among(const Topology& mesh, const DirectionalField& field, std::span<const Mode> modes);

inline bool is_safely_displaced(const EdgePair& plain, const EdgePair& actual) {
  constexpr double least_area = 0.2;
  // Along the straight way from one to the other, the area is a quadratic with these Bernstein coefficients.
  const double start = plain.determinant();
  const double middle = (cross(plain.first, actual.second) + cross(actual.first, plain.second)) / 2;
  const double end = actual.determinant();
  return end >= least_area * start && (middle >= 0 || 4 * middle * middle < start * end);
}

/// Guards one level, and returns how many vertices it held back. `displacement(v)` is in the plane of the ring's first
/// face, and `is_safe(f)` tells whether a face of `map` is safely displaced by now.
template <class IsSafe, class Displacement>
int hold_back(const SeamlessLevel& fine, std::span<EdgePair> map, const IsSafe& is_safe,
              const Displacement& displacement) {
  constexpr double factor_step = 0.25;
  const Roots roots(fine.n, 1);
  std::unordered_map<int, double> factors;
  std::vector<int> work = parallel_filter(fine.mesh.face_count(), [&](int f) { return !is_safe(f); });
  for (std::size_t i = 0; i < work.size(); ++i) {
    if (is_safe(work[i])) continue;
    for (const int v : fine.mesh.faces()[work[i]]) {
      double& factor = factors.try_emplace(v, 1.0).first->second;
      if (factor == 0) continue;
      factor -= factor_step;
      move_vertex(fine, roots, map, v, -factor_step * displacement(v));
      fine.mesh.for_each_outgoing(v, [&](int h) { work.push_back(face_of(h)); });
    }
  }
  return static_cast<int>(factors.size());
}

/// The same for a level of Loop subdivision, whose plain split is at the midpoints of the edges.
int guard_level(const SeamlessLevel& coarse, std::span<const EdgePair> coarse_map, const SeamlessLevel& fine,
                std::span<EdgePair> fine_map);

/// What the guard has added to a map, from a copy that was made before it, as a packed halfedge form.
Buffer<Complex> correction_since(std::span<const EdgePair> before, std::span<const EdgePair> after);

}  // namespace subfield
