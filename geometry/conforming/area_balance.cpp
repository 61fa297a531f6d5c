#include "subfield/geometry/conforming/area_balance.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/conforming/quad_edits.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/pattern_search.h"

namespace subfield {
namespace {

/// A small error is not worth a move. A large one may be beyond all moves, so its cost gets no steeper.
double cost_of_error(double error) {
  constexpr double small_error = 0.004;
  constexpr double steepest = 2;
  const double percent = 100 * std::max(0.0, std::abs(error) - small_error);
  return percent * (1 + std::min(percent, steepest));
}

/// In the same units.
double cost_of_shape(const QuadShape& shape, double merit) {
  constexpr double per_merit = 0.2;
  constexpr double per_aspect = 0.02;
  constexpr double per_cosine = 0.15;
  double cost = per_merit / merit + per_aspect * shape.aspect_ratio();
  for (int c = 0; c < 4; ++c) cost += per_cosine * std::abs(shape.cosine(c));
  return cost;
}

/// One of the groups at a node. Its normal tells it from the back of a thin wall.
struct Wing {
  int group;
  Vec3 normal;
};

/// Finds the points of a surface by their groups.
class WingFinder {
 public:
  WingFinder(const TriangleMesh& surface, std::span<const int> groups)
      : surface_(surface), groups_(groups), nearest_(surface) {}

  std::optional<NearestPoint::Hit> nearest_on(const Wing& wing, const Vec3& point, double farthest) const {
    return nearest_.find_nearby(point, farthest, [&](int f) {
      return groups_[f] == wing.group && surface_.area_vector(f).dot(wing.normal) > 0;
    });
  }

  /// The nearest point of each wing, and from there those of its borders with the others.
  std::vector<SurfaceNode> places_near(const Vec3& point, std::span<const Wing> wings, double farthest) const {
    std::vector<SurfaceNode> places;
    for (const Wing& wing : wings) {
      const std::optional<NearestPoint::Hit> hit = nearest_on(wing, point, farthest);
      if (!hit) continue;
      places.push_back({hit->point, hit->face});
      for (const Wing& other : wings) {
        const auto beyond = other.group == wing.group ? std::nullopt : nearest_on(other, hit->point, farthest);
        if (beyond) places.push_back({beyond->point, beyond->face});
      }
    }
    return places;
  }

  /// The distance to the farthest wing, but no more than `most`.
  double stray_of(const Vec3& point, std::span<const Wing> wings, double most) const {
    double stray = 0;
    for (const Wing& wing : wings) {
      const std::optional<NearestPoint::Hit> hit = nearest_on(wing, point, most);
      stray = std::max(stray, hit ? std::sqrt(hit->squared_distance) : most);
    }
    return stray;
  }

  int wings_within(double distance, const Vec3& point, std::span<const Wing> wings) const {
    return static_cast<int>(
        std::ranges::count_if(wings, [&](const Wing& wing) { return nearest_on(wing, point, distance).has_value(); }));
  }

 private:
  const TriangleMesh& surface_;
  std::span<const int> groups_;
  NearestPoint nearest_;
};

class AreaBalancer {
 public:
  AreaBalancer(std::vector<SurfaceNode> nodes, const LinedQuads& quads, std::span<const int> quad_groups,
               const WingFinder& finder, const GroupAreas& errors)
      : nodes_(std::move(nodes)),
        rings_(rings_of(quads.mesh)),
        groups_(quad_groups),
        finder_(finder),
        is_held_(nodes_.size(), false) {
    double area = 0;
    for (int q = 0; q < rings_.quad_count(); ++q) {
      const std::array<Vec3, 4> corners = corners_with(4 * q, position(rings_.tail(4 * q)));
      normals_.push_back(QuadShape(corners).normal);
      least_merits_.push_back(merit_of(QuadShape(corners), normals_[q]));
      accounts_[groups_[q]].area += area_of_quad(corners);
      area += area_of_quad(corners);
    }
    // The worst quad gets no worse, unless it is good.
    const double poor_merit = std::clamp(std::ranges::min(least_merits_), 0.2, 0.7);
    for (double& merit : least_merits_) merit = std::min(merit, poor_merit);
    cell_ = std::sqrt(area / rings_.quad_count());
    for (auto& [group, account] : accounts_) account.wanted = account.area / (1 + errors.at(group));
    find_borders(sharp_sides(rings_, quads.features));
  }

  /// Each round lets the nodes stray farther, for the groups that are still off.
  std::vector<SurfaceNode> run() {
    constexpr double worth_a_round = 0.007;
    constexpr double worth_a_sweep = 0.005;
    for (const double stray : {0.0, 0.03, 0.1, 0.3}) {
      std::vector<int> off = groups_off_by(worth_a_round);
      for (const double step : {0.2, 0.1, 0.05, 0.02, 0.006}) {
        sweep(nodes_at_borders_of(off), step, stray * cell_);
        std::erase_if(off, [&](int group) { return std::abs(accounts_[group].error()) < worth_a_sweep; });
      }
    }
    return std::move(nodes_);
  }

 private:
  struct Account {
    double error(double gain = 0) const { return (area + gain) / wanted - 1; }

    double area = 0;
    double wanted = 0;
    /// Its nodes there.
    std::vector<int> border;
  };

  const Vec3& position(int v) const { return nodes_[v].position; }

  /// The quad of `corner`, from that corner on, with its node at `place`.
  std::array<Vec3, 4> corners_with(int corner, const Vec3& place) const {
    return {place, position(rings_.head(corner)), position(rings_.tail(corner ^ 2)),
            position(rings_.tail(previous_side(corner)))};
  }

  void find_borders(const std::vector<bool>& is_sharp) {
    for (int side = 0; side < rings_.side_count(); ++side) {
      const int twin = rings_.twin(side);
      const bool is_border = twin >= 0 && groups_[twin / 4] != groups_[side / 4];
      if (is_border) accounts_[groups_[side / 4]].border.push_back(rings_.tail(side));
      if (rings_.is_pinched(side) || (is_sharp[side] && !is_border))
        is_held_[rings_.tail(side)] = is_held_[rings_.head(side)] = true;
    }
  }

  std::vector<int> groups_off_by(double least) const {
    std::vector<int> off;
    for (const auto& [group, account] : accounts_) {
      if (std::abs(account.error()) > least) off.push_back(group);
    }
    return off;
  }

  std::vector<int> nodes_at_borders_of(std::span<const int> groups) const {
    std::vector<int> nodes;
    for (const int group : groups) std::ranges::copy(accounts_.at(group).border, std::back_inserter(nodes));
    sort_unique(nodes);
    return nodes;
  }

  /// Those around a node that has moved go next, and so make room for it.
  void sweep(std::vector<int> nodes, double step, double most_stray) {
    constexpr int most_passes = 3;
    for (int pass = 0; pass < most_passes; ++pass) {
      std::vector<int> moved;
      for (const int v : nodes) {
        if (!is_held_[v] && improve(v, step, most_stray)) moved.push_back(v);
      }
      nodes = vertices_of(rings_, quads_around(rings_, moved));
    }
  }

  std::vector<Wing> wings_at(int v) const {
    std::vector<Wing> wings;
    for (const int corner : rings_.sides_from(v)) {
      auto wing = std::ranges::find(wings, groups_[corner / 4], &Wing::group);
      if (wing == wings.end()) wing = wings.insert(wing, {groups_[corner / 4], Vec3::Zero()});
      wing->normal += normals_[corner / 4];
    }
    return wings;
  }

  /// What a group gains in area if the node goes there.
  double gain_of(int group, int v, const Vec3& place) const {
    double gain = 0;
    for (const int corner : rings_.sides_from(v)) {
      if (groups_[corner / 4] == group)
        gain += area_of_quad(corners_with(corner, place)) - area_of_quad(corners_with(corner, position(v)));
    }
    return gain;
  }

  struct Cost {
    double total() const { return of_areas + of_shapes; }

    double of_areas = 0;
    /// Infinite if a quad would be poor, and worse than it was at first.
    double of_shapes = 0;
  };

  Cost cost_at(const Vec3& place, int v, std::span<const Wing> wings) const {
    constexpr double rounding = 1e-9;
    Cost cost;
    for (const int corner : rings_.sides_from(v)) {
      const QuadShape shape(corners_with(corner, place));
      const double merit = merit_of(shape, normals_[corner / 4]);
      if (!(merit > least_merits_[corner / 4] - rounding)) return {0, std::numeric_limits<double>::infinity()};
      cost.of_shapes += cost_of_shape(shape, merit);
    }
    for (const Wing& wing : wings)
      cost.of_areas += cost_of_error(accounts_.at(wing.group).error(gain_of(wing.group, v, place)));
    return cost;
  }

  /// The places that cost less than the `limit`, by a `step` of the way to another corner of its quads. Best first.
  std::vector<std::pair<Cost, SurfaceNode>> trials_of(int v, std::span<const Wing> wings, double step,
                                                      double limit) const {
    std::vector<std::pair<Cost, SurfaceNode>> trials;
    for (const int corner : rings_.sides_from(v)) {
      for (const int toward : {rings_.head(corner), rings_.tail(corner ^ 2)}) {
        const Vec3 target = position(v) + step * (position(toward) - position(v));
        if (!(cost_at(target, v, wings).total() < limit)) continue;
        for (const SurfaceNode& place : finder_.places_near(target, wings, cell_)) {
          if (const Cost cost = cost_at(place.position, v, wings); cost.total() < limit)
            trials.emplace_back(cost, place);
        }
      }
    }
    std::ranges::stable_sort(trials, {}, [](const auto& trial) { return trial.first.total(); });
    return trials;
  }

  /// A node strays only for the areas' sake.
  bool improve(int v, double step, double most_stray) {
    constexpr double least_gain = 0.01;
    const double rounding = 1e-9 * cell_;
    const std::vector<Wing> wings = wings_at(v);
    const Cost before = cost_at(position(v), v, wings);
    const auto trials = trials_of(v, wings, step, before.total() - least_gain);
    const double stray = trials.empty() ? 0 : finder_.stray_of(position(v), wings, most_stray + rounding);
    for (const auto& [cost, place] : trials) {
      const double allowed = (cost.of_areas < before.of_areas - least_gain ? most_stray : stray) + rounding;
      if (finder_.wings_within(allowed, place.position, wings) < std::ssize(wings)) continue;
      for (const Wing& wing : wings) accounts_[wing.group].area += gain_of(wing.group, v, place.position);
      nodes_[v] = {place.position, place.face, finder_.wings_within(rounding, place.position, wings) > 1};
      return true;
    }
    return false;
  }

  std::vector<SurfaceNode> nodes_;
  QuadRings rings_;
  std::span<const int> groups_;
  const WingFinder& finder_;
  std::vector<bool> is_held_;
  /// These two are per quad.
  std::vector<Vec3> normals_;
  std::vector<double> least_merits_;
  /// By group.
  std::map<int, Account> accounts_;
  double cell_ = 0;
};

}  // namespace

std::vector<SurfaceNode> balanced_nodes(std::vector<SurfaceNode> nodes, const LinedQuads& quads,
                                        std::span<const int> quad_groups, const TriangleMesh& surface,
                                        std::span<const int> groups, const GroupAreas& errors) {
  const WingFinder finder(surface, groups);
  return AreaBalancer(std::move(nodes), quads, quad_groups, finder, errors).run();
}

}  // namespace subfield
