#include "subfield/geometry/quantization/continuation.h"

#include <algorithm>

#include "subfield/geometry/integrability/descent.h"
#include "subfield/geometry/integrability/distortion_energy.h"
#include "subfield/geometry/quantization/squaring.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

/// Of the energy. The quads are relaxed in the end, too.
constexpr double negligible_decrease = 0.05;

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
      std::vector<int> at_risk = faces_at_risk(valid, part_way(valid, goal, share), least_share_of_area);
      if (at_risk.empty()) return true;
      in_the_way = std::move(at_risk);
      return false;
    });
    if (length == 1) return {};
    valid = part_way(valid, goal, length);
    // A short step has left some faces near a flip. They recover before the next, as in an interior-point method.
    if (length < short_step) descend(distortion, system, valid, {recovery_steps, negligible_decrease});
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
  coordinates += descend(SquaringEnergy(), system, jacobians, {most_steps, negligible_decrease});
}

}  // namespace subfield
