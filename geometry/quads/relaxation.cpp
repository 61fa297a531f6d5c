#include "subfield/geometry/quads/relaxation.h"

#include <algorithm>
#include <bit>

#include "subfield/geometry/quads/relaxation_step.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The vertices that can move, in groups of which no two share a quad. Those of a group can move at once.
std::vector<std::vector<int>> independent_groups(const DrapedQuads& draped) {
  const QuadRings& rings = draped.rings();
  std::vector<std::vector<int>> groups;
  std::vector<std::uint64_t> groups_in_quad(rings.quad_count(), 0);
  // In this order each thread gets a region, and seldom needs what another has written.
  for (const CodedPoint& point : morton_order(draped.positions())) {
    const int v = point.number;
    std::uint64_t taken = 0;
    for (const int side : rings.sides_from(v)) taken |= groups_in_quad[side / 4];
    if (draped.foothold(v).is_fixed || ~taken == 0) continue;
    const int group = std::countr_one(taken);
    if (group == std::ssize(groups)) groups.emplace_back();
    groups[group].push_back(v);
    for (const int side : rings.sides_from(v)) groups_in_quad[side / 4] |= std::uint64_t{1} << group;
  }
  return groups;
}

class Relaxer {
 public:
  explicit Relaxer(DrapedQuads& draped) : draped_(draped), rings_(draped.rings()) {}

  /// One Gauss-Newton step, a little too far, as in successive over-relaxation. False if the vertex stays.
  bool relax(int v, double overshoot) {
    constexpr double longest_step = 0.3;  // These two are of the shortest edge.
    constexpr double shortest_step = 0.004;
    const std::array<Vec3, 2> tangents = draped_.tangents(v);
    const auto [best_step, worst, shortest_edge] = relaxation_step(draped_, v, tangents);
    Eigen::Vector2d step = overshoot * best_step;
    const double length = step.norm() / shortest_edge;
    if (!(length > shortest_step) || !(worst > 0)) return false;
    step *= std::min(1.0, longest_step / length);
    const Leeway leeway{.least_soundness = std::min(worst, fair_soundness),
                        .safe_distance = worst > ample_soundness ? safe_share * shortest_edge : 0};
    return try_step(v, tangents, step, leeway) || try_step(v, tangents, step / 3, leeway);
  }

 private:
  /// A move by this share of the shortest edge turns no side or normal by more than about 0.1 radians. That cannot take
  /// a quad from this soundness to less than a fair one.
  static constexpr double safe_share = 0.1;
  static constexpr double ample_soundness = 0.85;

  struct Leeway {
    double least_soundness;
    /// A shorter move needs no check.
    double safe_distance;
  };

  bool try_step(int v, const std::array<Vec3, 2>& tangents, const Eigen::Vector2d& step, const Leeway& leeway) {
    const Foothold foothold = draped_.after_step(v, tangents, step);
    const auto stays_sound = [&](int corner) {
      return draped_.soundness(corner / 4, draped_.shape_with(corner, foothold.position)) >= leeway.least_soundness;
    };
    const bool is_safe = (foothold.position - draped_.positions()[v]).norm() < leeway.safe_distance;
    if (!is_safe && !std::ranges::all_of(rings_.sides_from(v), stays_sound)) return false;
    draped_.move(v, foothold);
    return true;
  }

  DrapedQuads& draped_;
  const QuadRings& rings_;
};

}  // namespace

void relax_quads(DrapedQuads& draped) {
  constexpr int rounds = 12;
  constexpr int block = 256;
  const QuadRings& rings = draped.rings();
  const std::vector<std::vector<int>> groups = independent_groups(draped);
  Relaxer relaxer(draped);
  // A vertex is looked at again only after one of its quads has changed.
  std::vector<int> changed_in_round(rings.quad_count(), 0);
  for (int round = 1; round <= rounds; ++round) {
    // The last rounds settle what the first have thrown too far.
    const double overshoot = std::min(1.85, 1.1 + 0.25 * (rounds - round));
    const auto is_fresh = [&](int side) { return changed_in_round[side / 4] >= round - 1; };
    for (const std::vector<int>& group : groups) {
      parallel_blocks(static_cast<int>(group.size()), block, [&](int begin, int end) {
        for (const int v : std::span(group).subspan(begin, end - begin)) {
          const std::span<const int> sides = rings.sides_from(v);
          if (!std::any_of(sides.begin(), sides.end(), is_fresh) || !relaxer.relax(v, overshoot)) continue;
          for (const int side : sides) changed_in_round[side / 4] = round;
        }
      });
    }
  }
}

}  // namespace subfield
