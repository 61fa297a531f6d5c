#include "subfield/geometry/quads/pattern_search.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/interruption.h"

namespace subfield {
namespace {

/// It is about 1 at a sine of 0.5, and 30 at 0.
double unsoundness_cost(double sine) {
  constexpr double from_sine = 0.75;
  constexpr double steepness = 70;
  const double shortfall = std::max(0.0, from_sine - sine);
  return steepness * shortfall * shortfall * shortfall;
}

double mean_rest_length(const DrapedQuads& draped, int v) {
  double sum = 0;
  for (const int side : draped.rings().sides_from(v))
    sum += draped.rest_length(side) + draped.rest_length(previous_side(side));
  return sum / (2 * static_cast<double>(draped.rings().sides_from(v).size()));
}

/// From the vertex to the mean of its neighbours.
Vec3 way_to_middle(const DrapedQuads& draped, int v) {
  const QuadRings& rings = draped.rings();
  Vec3 sum = Vec3::Zero();
  for (const int side : rings.sides_from(v))
    sum += draped.positions()[rings.head(side)] + draped.positions()[rings.tail(previous_side(side))];
  return sum / (2 * static_cast<double>(rings.sides_from(v).size())) - draped.positions()[v];
}

/// Of length 1.
std::vector<Vec3> search_directions(const DrapedQuads& draped, int v, Ground ground) {
  if (ground == Ground::space) {
    return {Vec3::UnitX(), -Vec3::UnitX(), Vec3::UnitY(), -Vec3::UnitY(), Vec3::UnitZ(), -Vec3::UnitZ()};
  }
  const auto [first, second] = draped.tangents(v);
  if (draped.foothold(v).line >= 0) return {first, -first};
  const Vec3 rising = (first + second).normalized();
  const Vec3 falling = (first - second).normalized();
  return {first, rising, second, -falling, -first, -rising, -second, falling};
}

}  // namespace

double shape_cost(const DrapedQuads& draped, int v, const Vec3& position, double too_much) {
  constexpr double stretch_weight = 0.1;
  double cost = 0;
  for (const int corner : draped.rings().sides_from(v)) {
    const QuadShape shape = draped.shape_with(corner, position);
    for (int c = 0; c < 4; ++c) cost += 2 * (1 - shape.sine(c)) + unsoundness_cost(shape.sine(c));
    cost += unsoundness_cost(draped.facing(corner / 4, shape));
    for (const double stretch :
         {shape.lengths[0] / draped.rest_length(corner), shape.lengths[3] / draped.rest_length(previous_side(corner))})
      cost += stretch_weight * (stretch + 1 / std::max(stretch, 1e-9) - 2);
    if (cost >= too_much) break;
  }
  return cost;
}

double least_soundness(const DrapedQuads& draped, int v, const Vec3& position) {
  double least = 1;
  for (const int corner : draped.rings().sides_from(v))
    least = std::min(least, draped.soundness(corner / 4, draped.shape_with(corner, position)));
  return least;
}

bool search_place(DrapedQuads& draped, int v, Ground ground, double floor, const PlaceCost& cost,
                  std::span<const Vec3> leaps) {
  constexpr std::array step_lengths{0.5, 0.2, 0.07, 0.02};  // Of an edge.
  constexpr double least_gain = 1e-3;
  if (ground == Ground::surface && draped.foothold(v).is_fixed) return false;
  constexpr Steps steps_per_quad = 30;
  spend(steps_per_quad * std::ssize(draped.rings().sides_from(v)));
  const double before = least_soundness(draped, v, draped.positions()[v]);
  const double least_allowed = before > 0 ? std::min(before, floor) : -std::numeric_limits<double>::infinity();
  const std::vector<Vec3> directions = search_directions(draped, v, ground);
  const double first_cost = cost(v, draped.positions()[v], std::numeric_limits<double>::infinity());

  Foothold best = draped.foothold(v);
  double best_cost = first_cost - least_gain;
  const auto try_step = [&](const Foothold& from, const Vec3& step) {
    const Foothold trial = ground == Ground::surface ? draped.walker().moved(from, step, directions[0])
                                                     : Foothold{.position = from.position + step, .is_fixed = true};
    const double trial_cost = cost(v, trial.position, best_cost);
    if (!(trial_cost < best_cost) || !(least_soundness(draped, v, trial.position) >= least_allowed)) return;
    best = trial;
    best_cost = trial_cost;
  };
  try_step(draped.foothold(v), way_to_middle(draped, v));
  for (const Vec3& leap : leaps) try_step(draped.foothold(v), leap);
  const double edge = mean_rest_length(draped, v);
  for (const double length : step_lengths) {
    const Foothold from = best;  // NOLINT(performance-unnecessary-copy-initialization): the steps change `best`.
    for (const Vec3& direction : directions) try_step(from, length * edge * direction);
  }
  draped.move(v, best);
  return best_cost < first_cost - least_gain;
}

std::vector<int> vertices_of(const QuadRings& rings, std::span<const int> quads) {
  std::vector<int> vertices;
  for (const int q : quads) vertices.insert(vertices.end(), rings.quad(q).begin(), rings.quad(q).end());
  sort_unique(vertices);
  return vertices;
}

std::vector<int> quads_around(const QuadRings& rings, std::span<const int> vertices) {
  std::vector<int> quads;
  for (const int v : vertices) {
    for (const int side : rings.sides_from(v)) quads.push_back(side / 4);
  }
  sort_unique(quads);
  return quads;
}

}  // namespace subfield
