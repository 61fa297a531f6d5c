#include "subfield/geometry/quads/mending.h"

#include <algorithm>

#include "subfield/geometry/quads/pattern_search.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Searches a better place for the vertices of the quads that `is_bad`, round after round.
void mend(DrapedQuads& draped, Ground ground, double floor, const std::function<bool(int)>& is_bad,
          const PlaceCost& cost) {
  constexpr int rounds = 16;
  constexpr int rounds_per_ring = 4;
  const QuadRings& rings = draped.rings();
  std::vector<int> bad = parallel_filter(rings.quad_count(), is_bad);
  std::vector<bool> is_settled(rings.vertex_count(), false);
  for (int round = 0; round < rounds && !bad.empty(); ++round) {
    std::vector<int> vertices = vertices_of(rings, bad);
    for (int ring = 0; ring < round / rounds_per_ring; ++ring)
      vertices = vertices_of(rings, quads_around(rings, vertices));
    for (const int v : vertices) {
      if (is_settled[v]) continue;
      is_settled[v] = true;
      if (!search_place(draped, v, ground, floor, cost)) continue;
      for (const int side : rings.sides_from(v)) {
        for (const int neighbour : rings.quad(side / 4)) is_settled[neighbour] = false;
      }
    }
    bad = quads_around(rings, vertices);
    std::erase_if(bad, [&](int q) { return !is_bad(q); });
  }
}

/// With vertex `v` at `position`, how far the corners of its quads are from being safely convex.
double inversion_cost(const DrapedQuads& draped, int v, const Vec3& position) {
  constexpr double safe_sine = 0.2;
  constexpr double weight = 100;
  double cost = 0;
  for (const int corner : draped.rings().sides_from(v)) {
    const QuadShape shape = draped.shape_with(corner, position);
    for (int c = 0; c < 4; ++c) cost += weight * std::pow(std::max(0.0, 1 - shape.sine(c) / safe_sine), 2);
  }
  return cost;
}

}  // namespace

void mend_quads(DrapedQuads& draped, double goal) {
  const auto is_bad = [&](int q) { return !(draped.soundness(q) > goal); };
  mend(draped, Ground::surface, fair_soundness, is_bad, std::bind_front(shape_cost, std::cref(draped)));
}

int lift_inverted_quads(DrapedQuads& draped) {
  constexpr double least_jacobian = 0.01;  // Less might be an inverted quad after a file's rounding.
  constexpr double no_floor = -std::numeric_limits<double>::infinity();
  const auto is_inverted = [&](int q) { return !(draped.shape(q).scaled_jacobian() > least_jacobian); };
  if (parallel_filter(draped.rings().quad_count(), is_inverted).empty()) return 0;

  const Buffer<Vec3> on_surface = draped.positions();
  constexpr double weight_of_lift = 100;
  const auto staying_near = [&](int v, const Vec3& p, double) {
    return inversion_cost(draped, v, p) + weight_of_lift * (p - on_surface[v]).squaredNorm() / draped.mean_quad_area();
  };
  const auto unfolding = std::bind_front(shape_cost, std::cref(draped));
  const auto anywhere = [&](int v, const Vec3& p, double) { return inversion_cost(draped, v, p); };
  mend(draped, Ground::space, no_floor, is_inverted, staying_near);
  // A quad that is folded over has a long way to go, on which it gets worse at first.
  constexpr int most_tries = 3;
  for (int tries = 0; tries < most_tries; ++tries) {
    mend(draped, Ground::space, no_floor, is_inverted, unfolding);
    mend(draped, Ground::space, no_floor, is_inverted, anywhere);
  }
  return static_cast<int>(parallel_filter(draped.rings().vertex_count(), [&](int v) {
                            return draped.positions()[v] != on_surface[v];
                          }).size());
}

}  // namespace subfield
