#include "subfield/geometry/integrability/untangle.h"

#include <algorithm>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// E = ((1 - s)(P + Q) + s (D^2 + 1) / 2) / chi(D) + c (|a - 1|^2 + Q), with P = |a|^2, Q = |b|^2 and D = P - Q.
class DistortionEnergy {
 public:
  explicit DistortionEnergy(double epsilon) : epsilon_(epsilon) {}

  /// A positive stand-in for the determinant, in the form that does not cancel.
  double chi(double det) const {
    const double root = std::sqrt(epsilon_ * epsilon_ + det * det);
    return det > 0 ? (det + root) / 2 : epsilon_ * epsilon_ / (2 * (root - det));
  }

  double value(const Jacobian& j) const {
    return numerator(j) / chi(j.determinant()) + closeness * (std::norm(j.a - 1.0) + std::norm(j.b));
  }

  /// The Hessian splits into turning a, turning b, and a 2 x 2 block in their lengths; each part is made positive.
  FaceModel model(const Jacobian& j) const {
    const double p = std::sqrt(std::norm(j.a));
    const double q = std::sqrt(std::norm(j.b));
    const double det = j.determinant();
    const double root = std::sqrt(epsilon_ * epsilon_ + det * det);
    const double top = numerator(j);
    const double top_p = 1 - area_share + area_share * det;
    const double top_q = 1 - area_share - area_share * det;
    const double g = 1 / chi(det);
    const double g1 = -g / root;
    const double shared = area_share * g + 2 * top / (root * root * root);  // 2 / root^3 is the second derivative of g.
    const double turn_a = 2 * (top_p * g + top * g1 + closeness);
    const double turn_b = 2 * (top_q * g - top * g1 + closeness);
    Eigen::Matrix2d lengths;
    lengths(0, 0) = turn_a + 4 * p * p * (shared + 2 * top_p * g1);
    lengths(1, 1) = turn_b + 4 * q * q * (shared - 2 * top_q * g1);
    lengths(0, 1) = lengths(1, 0) = 4 * p * q * ((top_q - top_p) * g1 - shared);
    const double mean = lengths.trace() / 2;
    const double half_gap = std::sqrt(std::pow(lengths(0, 0) - mean, 2) + std::pow(lengths(0, 1), 2));
    const double low = made_positive(mean - half_gap);
    const double high = made_positive(mean + half_gap);
    lengths.diagonal().array() -= mean;
    lengths *= half_gap > 0 ? (high - low) / (2 * half_gap) : 0;
    lengths.diagonal().array() += (high + low) / 2;

    const Complex unit_a = p > 0 ? j.a / p : 1;
    const Complex unit_b = q > 0 ? j.b / q : 1;
    Eigen::Matrix<double, 4, 2> along;
    along << unit_a.real(), 0, unit_a.imag(), 0, 0, unit_b.real(), 0, unit_b.imag();
    Eigen::Matrix<double, 4, 2> across;
    across << -unit_a.imag(), 0, unit_a.real(), 0, 0, -unit_b.imag(), 0, unit_b.real();
    const Eigen::Vector2d turns(made_positive(turn_a), made_positive(turn_b));
    return {{turn_a * j.a.real() - 2 * closeness, turn_a * j.a.imag(), turn_b * j.b.real(), turn_b * j.b.imag()},
            along * lengths * along.transpose() + across * turns.asDiagonal() * across.transpose()};
  }

 private:
  static constexpr double area_share = 0.2;
  static constexpr double closeness = 0.5;

  /// Clamping a negative curvature to zero would send a flipped face, with its steep gradient, far away.
  static double made_positive(double curvature) { return std::max(std::abs(curvature), 0.1 * closeness); }

  static double numerator(const Jacobian& j) {
    const double det = j.determinant();
    return (1 - area_share) * (std::norm(j.a) + std::norm(j.b)) + area_share * (det * det + 1) / 2;
  }

  double epsilon_;
};

double least_determinant(std::span<const Jacobian> jacobians) {
  double least = std::numeric_limits<double>::infinity();
  for (const Jacobian& j : jacobians) least = std::min(least, j.determinant());
  return least;
}

}  // namespace

Untangled untangle(ClosedForms basis, const Buffer<EdgePair>& target, std::vector<double> weights,
                   std::span<const double> emphasis, std::span<const LinearConstraint> constraints, const Pace& pace) {
  constexpr double barrier_epsilon = 1e-12;
  constexpr double converged_decrease = 1e-3;
  constexpr double stalled_epsilon = 1e-6;
  MapSystem system(std::move(basis), target, std::move(weights), constraints);
  // The emphasis stays until no face is flipped. From then on the barrier keeps every angle sum.
  bool tangled = true;
  const auto stress = [&](int f) { return tangled ? emphasis[f] : 1; };
  const auto total = [&](const DistortionEnergy& energy, const std::vector<Jacobian>& jacobians) {
    const auto term = [&](int f) { return system.weight(f) * stress(f) * energy.value(jacobians[f]); };
    return parallel_sum(static_cast<int>(target.size()), term) + system.penalty(jacobians);
  };

  Untangled result;
  Eigen::VectorXd x = system.nearest(target, emphasis);
  std::vector<Jacobian> now = system.jacobians(x);
  double least = least_determinant(now);
  double epsilon = least > 0 ? barrier_epsilon : std::clamp(-least / 5, 0.05, 0.3);
  for (int step = 0; step < pace.max_steps; ++step) {
    tangled = epsilon > barrier_epsilon;
    const DistortionEnergy energy(epsilon);
    const double before = total(energy, now);
    const MapSystem::Step newton = system.newton_step(now, [&](int f) {
      const FaceModel model = energy.model(now[f]);
      return FaceModel{stress(f) * model.gradient, stress(f) * model.hessian};
    });
    double after = before;
    double length = 1;
    for (; length > 1e-10; length /= 2) {
      std::vector<Jacobian> trial = system.jacobians(x + length * newton.direction);
      const double value = total(energy, trial);
      if (!(value <= before + 1e-4 * length * newton.slope)) continue;
      x += length * newton.direction;
      now = std::move(trial);
      after = value;
      break;
    }
    result.energies.push_back(after / static_cast<double>(target.size()));
    least = least_determinant(now);
    if (least > 0 && epsilon == barrier_epsilon && -newton.slope <= converged_decrease * before) break;
    if (after == before || (least <= 0 && epsilon < stalled_epsilon)) break;
    // The worst face's chi shrinks by the share that the energy did.
    const double goal = std::min(after / before, 1 - pace.least_progress) * energy.chi(least);
    epsilon = least < goal ? std::max(barrier_epsilon, 2 * std::sqrt(goal * (goal - least))) : barrier_epsilon;
  }
  system.enforce_constraints(x);
  result.map = system.basis().form(x);
  return result;
}

}  // namespace subfield
