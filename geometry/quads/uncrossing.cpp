#include "subfield/geometry/quads/uncrossing.h"

#include <algorithm>
#include <map>
#include <random>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/pattern_search.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// What it costs that two quads cross. A crossing that persists gets dearer, until it pays to trade it for another.
class Prices {
 public:
  double of(int a, int b) const {
    const auto found = raised_.find(std::minmax(a, b));
    return found == raised_.end() ? first_price : found->second;
  }
  void raise(int a, int b) { raised_[std::minmax(a, b)] = of(a, b) * rise; }

 private:
  static constexpr double first_price = 2;
  static constexpr double rise = 1.5;
  std::map<std::pair<int, int>, double> raised_;
};

/// The quads at one vertex and those that they might cross, while the vertex looks for a place.
class Surroundings {
 public:
  Surroundings(CrossedQuads& quads, int v, const Prices& prices) : quads_(quads), v_(v), prices_(prices) {
    const QuadRings& rings = quads.rings();
    for (const int side : rings.sides_from(v)) {
      const double length = (quads.positions()[rings.head(side)] - quads.positions()[v]).norm();
      shortest_edge_ = std::min(shortest_edge_, length);
      mean_edge_ += length / static_cast<double>(rings.sides_from(v).size());
      least_jacobian_ = std::min(least_jacobian_, QuadShape(quads.corners(side / 4)).scaled_jacobian());
    }
    Eigen::AlignedBox3d reach = widened(Eigen::AlignedBox3d(quads.positions()[v]), longest_step());
    for (const int side : rings.sides_from(v)) reach.extend(bounding_box(quads.corners(side / 4)));
    const auto is_apart = [&](int q) { return std::ranges::count(rings.quad(q), v) == 0; };
    for (const int other : quads.quads_in(reach, is_apart)) {
      const auto is_excused = [&](int side) {
        return !share_a_vertex(rings.quad(side / 4), rings.quad(other)) && quads.cross_as_input_does(side / 4, other);
      };
      if (std::ranges::any_of(rings.sides_from(v), is_excused)) continue;
      for (const Triangle& half : triangles_of(quads.corners(other)))
        obstacles_.push_back({other, half, bounding_box(half)});
    }
  }

  double longest_step() const { return 0.6 * mean_edge_; }
  double shortest_step() const { return 0.03 * shortest_edge_; }
  int obstacle_count() const { return static_cast<int>(obstacles_.size()); }

  /// With the vertex at `position`. Once it is above `limit`, the rest is left out.
  double cost(const Vec3& position, double limit = std::numeric_limits<double>::infinity()) const {
    constexpr double weight_of_move = 1;
    double sum = weight_of_move * (position - quads_.first_positions()[v_]).squaredNorm() / (mean_edge_ * mean_edge_);
    for (const int side : quads_.rings().sides_from(v_))
      sum += cost_of_shape(side, QuadShape(corners_with(side, position)));
    return sum + cost_of_crossings(position, limit - sum);
  }

  double cost_of_crossings(const Vec3& position, double limit = std::numeric_limits<double>::infinity()) const {
    double sum = 0;
    for (const int side : quads_.rings().sides_from(v_)) {
      if (sum >= limit) break;
      for (const Triangle& half : triangles_of(corners_with(side, position))) sum += cost_of_crossings(side / 4, half);
    }
    return sum;
  }

 private:
  struct Obstacle {
    int quad;
    Triangle half;
    Eigen::AlignedBox3d box;
  };

  std::array<Vec3, 4> corners_with(int corner, const Vec3& position) const {
    std::array<Vec3, 4> corners = quads_.corners(corner / 4);
    corners[corner % 4] = position;
    return corners;
  }

  /// A crossing would also get shorter with the edges, so those resist.
  double cost_of_shape(int corner, const QuadShape& shape) const {
    constexpr double weight_of_skew = 0.1;
    constexpr double weight_of_stretch = 0.1;
    constexpr double shortest_share = 0.2;
    constexpr double refused = std::numeric_limits<double>::infinity();
    if (!(shape.scaled_jacobian() >= least_jacobian_)) return refused;
    double sum = 0;
    for (int c = 0; c < 4; ++c) sum += weight_of_skew / std::abs(shape.sine(c));
    for (const int side : {corner, previous_side(corner)}) {
      const Vec3 at_first =
          quads_.first_positions()[quads_.rings().head(side)] - quads_.first_positions()[quads_.rings().tail(side)];
      const double stretch = shape.lengths[side % 4] / at_first.norm();
      if (stretch < shortest_share) return refused;
      sum += weight_of_stretch * std::pow(std::log(stretch), 2);
    }
    return sum;
  }

  double cost_of_crossings(int q, const Triangle& half) const {
    constexpr double least_length = 0.1;  // Of an edge. Even the shortest crossing is one.
    const Eigen::AlignedBox3d box = bounding_box(half);
    double sum = 0;
    for (const Obstacle& obstacle : obstacles_) {
      const auto segment = box.intersects(obstacle.box) ? crossing_of(half, obstacle.half) : std::nullopt;
      if (!segment) continue;
      // Neighbours are no part of the certificate, so theirs is a fault that may be traded for one that is.
      const bool are_neighbours = share_a_vertex(quads_.rings().quad(q), quads_.rings().quad(obstacle.quad));
      sum += (are_neighbours ? 1 : prices_.of(q, obstacle.quad)) *
             (least_length + (segment->to - segment->from).norm() / mean_edge_);
    }
    return sum;
  }

  const CrossedQuads& quads_;
  int v_;
  const Prices& prices_;
  double shortest_edge_ = std::numeric_limits<double>::infinity();
  double mean_edge_ = 0;
  /// No quad may get worse than this.
  double least_jacobian_ = 0.05;
  std::vector<Obstacle> obstacles_;
};

/// From 0 to 1. The standard fixes the engine's numbers, but not those of its distributions.
double uniform(std::minstd_rand& random) { return static_cast<double>(random()) / std::minstd_rand::max(); }

/// Tries steps of all lengths and directions, and goes on along one that gains.
void seek_place(CrossedQuads& quads, int v, const Prices& prices, std::minstd_rand& random) {
  constexpr int trials = 16;
  const Surroundings surroundings(quads, v, prices);
  spend(trials * surroundings.obstacle_count() / 2);
  const Vec3 start = quads.positions()[v];
  Vec3 best = start;
  double least = surroundings.cost(best);
  const auto gains = [&](const Vec3& step) {
    if ((best + step - start).norm() > surroundings.longest_step()) return false;
    const double cost = surroundings.cost(best + step, least);
    if (!(cost < least)) return false;
    best += step;
    least = cost;
    return true;
  };
  for (int trial = 0; trial < trials; trial += 2) {
    Vec3 direction;
    for (double& coordinate : direction) coordinate = uniform(random) - 0.5;
    const double length =
        surroundings.longest_step() *
        std::pow(surroundings.shortest_step() / surroundings.longest_step(), std::pow(uniform(random), 2));
    for (const double sign : {1, -1}) {
      Vec3 step = sign * length * direction.normalized();
      if (!gains(step)) continue;
      while (gains(step)) step *= 2;
      break;
    }
  }
  if (best != start) quads.move(v, best);
}

/// A search overshoots. This takes the vertex as far back as it can go without a new crossing.
void go_back(CrossedQuads& quads, int v, const Vec3& home) {
  const Prices prices;
  const Surroundings surroundings(quads, v, prices);
  const Vec3 now = quads.positions()[v];
  const double crossed = surroundings.cost_of_crossings(now);
  for (const double share : {1.0, 0.75, 0.5, 0.25}) {
    const Vec3 step = share * (home - now);
    if (step.norm() <= surroundings.longest_step() && surroundings.cost_of_crossings(now + step) <= crossed &&
        std::isfinite(surroundings.cost(now + step)))
      return quads.move(v, now + step);
  }
}

void seek_places(CrossedQuads& quads) {
  constexpr int most_rounds = 400;
  constexpr int patience = 60;  // Rounds without fewer crossings.
  constexpr int rounds_per_ring = 4;
  Prices prices;
  std::minstd_rand random;  // NOLINT(cert-msc32-c, cert-msc51-cpp): results must be reproducible.
  std::size_t fewest = std::numeric_limits<std::size_t>::max();
  for (int round = 1, best_round = 0;
       round <= most_rounds && round - best_round <= patience && !quads.crossings().empty(); ++round) {
    std::vector<int> crossed;
    for (const QuadCrossing& crossing : quads.crossings())
      crossed.insert(crossed.end(), crossing.quads.begin(), crossing.quads.end());
    sort_unique(crossed);
    if (crossed.size() < fewest) std::tie(fewest, best_round) = std::pair(crossed.size(), round);
    for (const QuadCrossing& crossing : quads.crossings()) prices.raise(crossing.quads[0], crossing.quads[1]);
    std::vector<int> vertices = vertices_of(quads.rings(), crossed);
    if (round % rounds_per_ring == 0) vertices = vertices_of(quads.rings(), quads_around(quads.rings(), vertices));
    for (const int v : vertices) seek_place(quads, v, prices, random);
  }
}

void seek_near_places(CrossedQuads& quads) {
  constexpr int returns = 2;
  const Buffer<Vec3> before = quads.positions();
  seek_places(quads);
  if (!quads.crossings().empty()) return;
  for (int round = 0; round < returns; ++round) {
    for (int v = 0; v < std::ssize(before); ++v) {
      if (quads.positions()[v] != before[v]) go_back(quads, v, before[v]);
    }
  }
  seek_places(quads);  // A crossing that was the input's own may have strayed from its contact.
}

}  // namespace

void shrink_crossings(CrossedQuads& quads) {
  constexpr Steps least_budget = 4'000'000;
  constexpr Steps budget_per_quad = 200;
  work_for_at_most(least_budget + budget_per_quad * quads.rings().quad_count(), [&] { seek_near_places(quads); });
}

void retreat(CrossedQuads& quads, std::span<const Vec3> safe_positions, double least_jacobian) {
  for (bool has_moved = true; std::exchange(has_moved, false);) {
    std::vector<int> faulty = parallel_filter(quads.rings().quad_count(), [&](int q) {
      return !(QuadShape(quads.corners(q)).scaled_jacobian() > least_jacobian);
    });
    for (const QuadCrossing& crossing : quads.crossings())
      faulty.insert(faulty.end(), crossing.quads.begin(), crossing.quads.end());
    for (const int v : vertices_of(quads.rings(), faulty)) {
      if (quads.positions()[v] == safe_positions[v]) continue;
      quads.move(v, safe_positions[v]);
      has_moved = true;
    }
  }
}

}  // namespace subfield
