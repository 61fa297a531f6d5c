#pragma once

#include "subfield/geometry/parameterization/map_system.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/line_search.h"

/// Lowering an energy of a valid map by steps that pass through no flip, and so never change an angle sum.
namespace subfield {

/// The faces that end with less than `least_share` of their area, or lose all of it somewhere on the straight way. A
/// step that jumps over a flip could wind a vertex's ring once more around it.
std::vector<int> faces_at_risk(std::span<const Jacobian> from, std::span<const Jacobian> to, double least_share);

/// The map at this share of the straight way.
std::vector<Jacobian> part_way(std::span<const Jacobian> from, std::span<const Jacobian> to, double share);

struct DescentLimits {
  int most_steps = 0;
  /// A step that promises less than this share of the energy is the last.
  double negligible_decrease = 0;
  /// Of the Newton step. A sliver has so little area that its barrier is felt only very near.
  double shortest_step = 1e-3;
};

template <class Energy>
double total_energy(const Energy& energy, const MapSystem& system, std::span<const Jacobian> jacobians) {
  const auto of_face = [&](int f) { return system.weight(f) * energy.value(jacobians[f]); };
  return parallel_sum(static_cast<int>(jacobians.size()), of_face) + system.penalty(jacobians);
}

/// Newton steps on a valid map, which need not be one of the system's. Returns the change of the coordinates.
template <class Energy>
Eigen::VectorXd descend(const Energy& energy, MapSystem& system, std::vector<Jacobian>& jacobians,
                        const DescentLimits& limits) {
  const StepLengths lengths{.longest = 1, .shortest = limits.shortest_step};
  Eigen::VectorXd change = Eigen::VectorXd::Zero(2 * static_cast<Eigen::Index>(system.basis().dimension));
  const std::vector<Jacobian> origin = system.jacobians(change);
  double total = total_energy(energy, system, jacobians);
  for (int i = 0; i < limits.most_steps; ++i) {
    const double before = total;
    const MapSystem::Step step = system.newton_step(jacobians, [&](int f) { return energy.model(jacobians[f]); });
    std::vector<Jacobian> after_step = system.jacobians(step.direction);
    for (std::size_t f = 0; f < origin.size(); ++f)
      after_step[f] = {jacobians[f].a + after_step[f].a - origin[f].a, jacobians[f].b + after_step[f].b - origin[f].b};
    const double length = backtrack(lengths, [&](double share) {
      std::vector<Jacobian> trial = part_way(jacobians, after_step, share);
      const double after = faces_at_risk(jacobians, trial, 0).empty() ? total_energy(energy, system, trial) : before;
      if (!(after < before)) return false;
      jacobians = std::move(trial);
      total = after;
      return true;
    });
    change += length * step.direction;
    if (length == 0 || -step.slope / 2 < limits.negligible_decrease * before) break;
  }
  return change;
}

}  // namespace subfield
