#include "subfield/geometry/integrability/untangle.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/error.h"
#include "subfield/geometry/integrability/barrier_schedule.h"
#include "subfield/geometry/integrability/distortion_energy.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

/// A curl-free map, by its coordinates in the system's basis.
struct MapState {
  MapState(const MapSystem& system, Eigen::VectorXd x)
      : coordinates(std::move(x)), jacobians(system.jacobians(coordinates)) {}

  double least_determinant() const {
    double least = std::numeric_limits<double>::infinity();
    for (const Jacobian& j : jacobians) least = std::min(least, j.determinant());
    return least;
  }

  Eigen::VectorXd coordinates;
  /// From each face's target to its image.
  std::vector<Jacobian> jacobians;
};

/// The energy of a whole map, for one setting of the barrier: its faces' by their weights, plus the constraints'.
class MapEnergy {
 public:
  /// The emphasis serves to find the right angle sums. A closed barrier keeps them, so it ends the emphasis.
  MapEnergy(MapSystem& system, const BarrierSchedule& barrier, std::span<const double> emphasis)
      : system_(system),
        distortion_(barrier.epsilon()),
        emphasis_(barrier.is_closed() ? std::span<const double>() : emphasis) {}

  const MapSystem& system() const { return system_; }

  double value(const MapState& map) const {
    const auto of_face = [&](int f) { return system_.weight(f) * emphasis(f) * distortion_.value(map.jacobians[f]); };
    return parallel_sum(static_cast<int>(map.jacobians.size()), of_face) + system_.penalty(map.jacobians);
  }

  /// Nothing if a face is so crushed that rounding has spoilt the system.
  std::optional<MapSystem::Step> newton_step(const MapState& map) {
    try {
      return system_.newton_step(map.jacobians, [&](int f) {
        const FaceModel model = distortion_.model(map.jacobians[f]);
        return FaceModel{emphasis(f) * model.gradient, emphasis(f) * model.hessian};
      });
    } catch (const SolverError&) {
      return std::nullopt;
    }
  }

 private:
  double emphasis(int f) const { return emphasis_.empty() ? 1 : emphasis_[f]; }

  MapSystem& system_;
  DistortionEnergy distortion_;
  std::span<const double> emphasis_;
};

/// Moves `map`, whose energy is `before`, as far along the step as Armijo's rule allows, and returns its new energy.
/// If no length is good, it stays.
double line_search(const MapEnergy& energy, const MapSystem::Step& step, double before, MapState& map) {
  constexpr double sufficient_decrease = 1e-4;  // The customary share of the fall that the slope promises.
  // Beside a nearly closed barrier, only a tiny step stays on the right side of it.
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-10};
  double after = before;
  backtrack(lengths, [&](double length) {
    MapState trial(energy.system(), map.coordinates + length * step.direction);
    const double value = energy.value(trial);
    const bool falls_enough = value <= before + sufficient_decrease * length * step.slope;
    if (falls_enough) {
      map = std::move(trial);
      after = value;
    }
    return falls_enough;
  });
  return after;
}

}  // namespace

Untangled untangle(ClosedForms basis, const Buffer<EdgePair>& target, std::vector<double> weights,
                   std::span<const double> emphasis, std::span<const LinearConstraint> constraints, const Pace& pace) {
  // Of the energy. Each step costs a factorization, and one that promises less changes no map visibly.
  constexpr double negligible_decrease = 1e-3;

  MapSystem system(std::move(basis), target, std::move(weights), constraints);
  MapState map(system, system.nearest(target, emphasis));
  BarrierSchedule barrier(map.least_determinant(), pace.least_progress);
  std::vector<double> energies;

  for (int i = 0; i < pace.max_steps; ++i) {
    MapEnergy energy(system, barrier, emphasis);
    const double before = energy.value(map);
    const std::optional<MapSystem::Step> step = energy.newton_step(map);
    if (!step) return {system.basis().form(map.coordinates), std::move(energies)};
    const double after = line_search(energy, *step, before, map);
    energies.push_back(after / static_cast<double>(target.size()));

    const double least_det = map.least_determinant();
    const bool converged = least_det > 0 && barrier.is_closed() && -step->slope <= negligible_decrease * before;
    const bool stalled = after == before || barrier.has_trapped_a_face(least_det);
    if (converged || stalled) break;
    barrier.tighten(least_det, after / before);
  }

  system.enforce_constraints(map.coordinates);
  return {system.basis().form(map.coordinates), std::move(energies)};
}

}  // namespace subfield
