#include "subfield/geometry/quads/relaxation.h"

#include <algorithm>
#include <bit>

#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/vector_units.h"

namespace subfield {
namespace {

/// The vertices that can move, in groups of which no two share a quad. Those of a group can move at once.
std::vector<std::vector<int>> independent_groups(const DrapedQuads& draped) {
  const QuadRings& rings = draped.rings();
  std::vector<std::vector<int>> groups;
  std::vector<std::uint64_t> groups_in_quad(rings.quad_count(), 0);
  for (int v = 0; v < rings.vertex_count(); ++v) {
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

/// The weighted least-squares problem for one vertex's step, in its tangents.
class StepModel {
 public:
  explicit StepModel(const std::array<Vec3, 2>& tangents) : tangents_(tangents) {}

  void add(double residual, const Vec3& gradient, double weight) {
    const Eigen::Vector2d slope(gradient.dot(tangents_[0]), gradient.dot(tangents_[1]));
    gradient_ += weight * residual * slope;
    hessian_ += weight * slope * slope.transpose();
  }

  Eigen::Vector2d best_step() const {
    constexpr double damping = 1e-6;  // On a line, the second tangent is zero.
    return -(hessian_ + damping * hessian_.trace() * Eigen::Matrix2d::Identity()).inverse() * gradient_;
  }

 private:
  const std::array<Vec3, 2>& tangents_;
  Eigen::Vector2d gradient_ = Eigen::Vector2d::Zero();
  Eigen::Matrix2d hessian_ = Eigen::Matrix2d::Zero();
};

/// The weight of a corner's squared cosine. It falls off at first, so that the many good corners do not take on the
/// skew that the few at an irregular vertex must have, and rises toward a flat corner.
double corner_weight(double cosine) {
  constexpr double small_cosine = 0.1;
  constexpr double least_squared_sine = 0.01;
  const double squared = cosine * cosine;
  const double squared_sine = std::max(1 - squared, least_squared_sine);
  return small_cosine / (std::sqrt(small_cosine * small_cosine + squared) * squared_sine * squared_sine);
}

class Relaxer {
 public:
  explicit Relaxer(DrapedQuads& draped) : draped_(draped), rings_(draped.rings()) {}

  /// One Gauss-Newton step, a little too far, as in successive over-relaxation. False if the vertex stays.
  SUBFIELD_WIDE_VECTORS bool relax(int v) {
    constexpr double longest_step = 0.3;  // These two are of the shortest edge.
    constexpr double shortest_step = 0.004;
    constexpr double overshoot = 1.5;
    const std::array<Vec3, 2> tangents = draped_.tangents(v);
    StepModel model(tangents);
    double worst = 1;
    double shortest_edge = std::numeric_limits<double>::infinity();
    for (const int corner : rings_.sides_from(v)) {
      const QuadShape shape = draped_.shape_with(corner, draped_.positions()[v]);
      add_quad(model, corner, shape);
      worst = std::min(worst, draped_.soundness(corner / 4, shape));
      shortest_edge = std::min({shortest_edge, shape.lengths[0], shape.lengths[3]});
    }
    Eigen::Vector2d step = overshoot * model.best_step();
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

  /// The three corners and two sides of a quad that depend on its corner 0.
  void add_quad(StepModel& model, int corner, const QuadShape& shape) const {
    const auto& [ahead, second, third, last] = shape.directions;
    const double over_ahead = 1 / shape.lengths[0];
    const double over_last = 1 / shape.lengths[3];
    const auto add_corner = [&](double cosine, const Vec3& gradient) {
      model.add(cosine, gradient, corner_weight(cosine));
    };
    const double own = shape.cosine(0);
    add_corner(own, (last + own * ahead) * over_ahead - (ahead + own * last) * over_last);
    add_corner(shape.cosine(1), (second + shape.cosine(1) * ahead) * over_ahead);
    add_corner(shape.cosine(3), -(third + shape.cosine(3) * last) * over_last);

    // The residual is sinh of the logarithm of the length over its rest length, so that no side shrinks away.
    constexpr double side_weight = 0.1;
    const auto add_side = [&](int side, double length, const Vec3& gradient) {
      const double stretch = length / draped_.rest_length(side);
      model.add((stretch - 1 / stretch) / 2, (stretch + 1 / stretch) / (2 * length) * gradient, side_weight);
    };
    add_side(corner, shape.lengths[0], -ahead);
    add_side(previous_side(corner), shape.lengths[3], last);
  }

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
  constexpr int rounds = 10;
  constexpr int block = 256;
  const QuadRings& rings = draped.rings();
  const std::vector<std::vector<int>> groups = independent_groups(draped);
  Relaxer relaxer(draped);
  // A vertex is looked at again only after one of its quads has changed.
  std::vector<int> changed_in_round(rings.quad_count(), 0);
  for (int round = 1; round <= rounds; ++round) {
    const auto is_fresh = [&](int side) { return changed_in_round[side / 4] >= round - 1; };
    for (const std::vector<int>& group : groups) {
      parallel_blocks(static_cast<int>(group.size()), block, [&](int begin, int end) {
        for (const int v : std::span(group).subspan(begin, end - begin)) {
          const std::span<const int> sides = rings.sides_from(v);
          if (!std::any_of(sides.begin(), sides.end(), is_fresh) || !relaxer.relax(v)) continue;
          for (const int side : sides) changed_in_round[side / 4] = round;
        }
      });
    }
  }
}

}  // namespace subfield
