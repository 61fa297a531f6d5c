#include "subfield/geometry/quads/continuation.h"

#include <algorithm>

#include "subfield/geometry/integrability/distortion_energy.h"
#include "subfield/geometry/quads/squaring.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

/// The faces that end with less than `least_share` of their area, or lose all of it somewhere on the straight way. A
/// step that jumps over a flip could wind a vertex's ring once more around it.
std::vector<int> faces_at_risk(std::span<const Jacobian> from, std::span<const Jacobian> to, double least_share) {
  return parallel_filter(static_cast<int>(from.size()), [&](int f) {
    const double mixed = dot(from[f].a, to[f].a) - dot(from[f].b, to[f].b);
    return !(to[f].determinant() > least_share * from[f].determinant()) ||
           (mixed < 0 && mixed * mixed >= from[f].determinant() * to[f].determinant());
  });
}

std::vector<Jacobian> between(std::span<const Jacobian> from, std::span<const Jacobian> to, double share) {
  std::vector<Jacobian> result(from.size());
  for (std::size_t f = 0; f < from.size(); ++f)
    result[f] = {from[f].a + share * (to[f].a - from[f].a), from[f].b + share * (to[f].b - from[f].b)};
  return result;
}

template <class Energy>
double total_energy(const Energy& energy, const MapSystem& system, std::span<const Jacobian> jacobians) {
  const auto of_face = [&](int f) { return system.weight(f) * energy.value(jacobians[f]); };
  return parallel_sum(static_cast<int>(jacobians.size()), of_face) + system.penalty(jacobians);
}

/// Newton steps on a valid map, which need not be one of the system's. Returns the change of the coordinates.
template <class Energy>
Eigen::VectorXd descend(const Energy& energy, MapSystem& system, std::vector<Jacobian>& jacobians, int most_steps) {
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-3};
  constexpr double negligible_decrease = 0.05;  // Of the energy. The quads are relaxed in the end, too.
  Eigen::VectorXd change = Eigen::VectorXd::Zero(2 * static_cast<Eigen::Index>(system.basis().dimension));
  const std::vector<Jacobian> origin = system.jacobians(change);
  double total = total_energy(energy, system, jacobians);
  for (int i = 0; i < most_steps; ++i) {
    const double before = total;
    const MapSystem::Step step = system.newton_step(jacobians, [&](int f) { return energy.model(jacobians[f]); });
    std::vector<Jacobian> after_step = system.jacobians(step.direction);
    for (std::size_t f = 0; f < origin.size(); ++f)
      after_step[f] = {jacobians[f].a + after_step[f].a - origin[f].a, jacobians[f].b + after_step[f].b - origin[f].b};
    const double length = backtrack(lengths, [&](double share) {
      std::vector<Jacobian> trial = between(jacobians, after_step, share);
      const double after = faces_at_risk(jacobians, trial, 0).empty() ? total_energy(energy, system, trial) : before;
      if (!(after < before)) return false;
      jacobians = std::move(trial);
      total = after;
      return true;
    });
    change += length * step.direction;
    if (length == 0 || -step.slope / 2 < negligible_decrease * before) break;
  }
  return change;
}

/// Moves `coordinates` to the map of the family that is best by the energy's quadratic model at `valid`, and gives it.
template <class Energy>
std::vector<Jacobian> aim(const Energy& energy, std::span<const Jacobian> valid, MapSystem& system,
                          Eigen::VectorXd& coordinates) {
  const std::vector<Jacobian> start = system.jacobians(coordinates);
  const auto model_at_start = [&](int f) {
    FaceModel model = energy.model(valid[f]);
    model.gradient += model.hessian * (components(start[f]) - components(valid[f]));
    return model;
  };
  coordinates += system.newton_step(start, model_at_start).direction;
  return system.jacobians(coordinates);
}

}  // namespace

std::vector<int> reach_from(std::vector<Jacobian>& valid, MapSystem& system, Eigen::VectorXd& coordinates) {
  constexpr int most_steps = 40;
  constexpr double least_share_of_area = 0.15;
  constexpr double least_determinant = 0.01;
  constexpr double short_step = 0.25;
  constexpr int recovery_steps = 2;
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-5};
  if (faces_at_risk(valid, aim(SquaringEnergy(), valid, system, coordinates), least_share_of_area).empty()) return {};

  // On a long way, faces are far from their targets. The squaring energy is a poor guide there.
  const DistortionEnergy distortion(0);
  const std::vector<Jacobian> at_first = valid;
  const auto is_crushed = [&](int f) {
    return valid[f].determinant() < least_determinant * std::min(1.0, at_first[f].determinant());
  };
  std::vector<Jacobian> goal;
  std::vector<int> in_the_way;
  for (int i = 0; i < most_steps; ++i) {
    goal = aim(distortion, valid, system, coordinates);
    const double length = backtrack(lengths, [&](double share) {
      std::vector<int> at_risk = faces_at_risk(valid, between(valid, goal, share), least_share_of_area);
      if (at_risk.empty()) return true;
      in_the_way = std::move(at_risk);
      return false;
    });
    if (length == 1) return {};
    valid = between(valid, goal, length);
    // A short step has left some faces near a flip. They recover before the next, as in an interior-point method.
    if (length < short_step) descend(distortion, system, valid, recovery_steps);
    if (length == 0 || std::ranges::any_of(in_the_way, is_crushed)) break;
  }
  // Others would stop it next.
  for (int f = 0; f < std::ssize(goal); ++f) {
    if (!(goal[f].determinant() > 0)) in_the_way.push_back(f);
  }
  return in_the_way;
}

void square_cells(MapSystem& system, Eigen::VectorXd& coordinates, int most_steps) {
  std::vector<Jacobian> jacobians = system.jacobians(coordinates);
  coordinates += descend(SquaringEnergy(), system, jacobians, most_steps);
}

}  // namespace subfield
