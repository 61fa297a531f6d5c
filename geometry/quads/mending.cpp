#include "subfield/geometry/quads/mending.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/pattern_search.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Searches a better place for the vertices of the quads that `is_bad`, round after round. Returns those that moved.
std::vector<int> mend(DrapedQuads& draped, Ground ground, int rounds, const std::function<bool(int)>& is_bad) {
  constexpr int rounds_per_ring = 4;
  const QuadRings& rings = draped.rings();
  std::vector<int> bad = parallel_filter(rings.quad_count(), is_bad);
  std::vector<int> moved;
  std::vector<bool> is_settled(rings.vertex_count(), false);
  for (int round = 0; round < rounds && !bad.empty(); ++round) {
    std::vector<int> vertices = vertices_of(rings, bad);
    for (int ring = 0; ring < round / rounds_per_ring; ++ring)
      vertices = vertices_of(rings, quads_around(rings, vertices));
    for (const int v : vertices) {
      if (is_settled[v]) continue;
      is_settled[v] = true;
      if (!search_place(draped, v, ground, fair_soundness, [&](const Vec3& p) { return shape_cost(draped, v, p); }))
        continue;
      moved.push_back(v);
      for (const int side : rings.sides_from(v)) {
        for (const int neighbour : rings.quad(side / 4)) is_settled[neighbour] = false;
      }
    }
    bad = quads_around(rings, vertices);
    std::erase_if(bad, [&](int q) { return !is_bad(q); });
  }
  sort_unique(moved);
  return moved;
}

}  // namespace

void mend_quads(DrapedQuads& draped, double goal) {
  constexpr int rounds = 16;
  mend(draped, Ground::surface, rounds, [&](int q) { return !(draped.soundness(q) > goal); });
}

int lift_inverted_quads(DrapedQuads& draped) {
  constexpr int rounds = 16;
  constexpr double least_jacobian = 0.01;  // Less might be an inverted quad after a file's rounding.
  const auto is_inverted = [&](int q) { return !(draped.shape(q).scaled_jacobian() > least_jacobian); };
  return static_cast<int>(mend(draped, Ground::space, rounds, is_inverted).size());
}

}  // namespace subfield
