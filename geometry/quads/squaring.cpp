#include "subfield/geometry/quads/squaring.h"

#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

/// The roots of k and of c.
constexpr double shear_weight = 1.4;
constexpr double turn_weight = 0.7;

/// The gradients of u and of v, the second turned back by a right angle. Both are 1 at the target.
struct Gradients {
  explicit Gradients(const Jacobian& j) : p(std::conj(j.a) + j.b), q(std::conj(j.a) - j.b) {}

  double shear_tangent() const { return cross(q, p) / dot(q, p); }

  /// The four terms of the energy, before they are squared.
  Eigen::Vector4d residuals() const {
    const auto stretch = [](Complex gradient) { return (std::norm(gradient) - 1) / (2 * length(gradient)); };
    return {shear_weight * shear_tangent(), stretch(p), stretch(q),
            turn_weight * std::arg(p / length(p) + q / length(q))};
  }

  static double length(Complex z) { return std::sqrt(std::norm(z)); }

  Complex p;
  Complex q;
};

double total_energy(const MapSystem& system, std::span<const Jacobian> jacobians) {
  const auto of_face = [&](int f) { return system.weight(f) * SquaringEnergy::value(jacobians[f]); };
  return parallel_sum(static_cast<int>(jacobians.size()), of_face) + system.penalty(jacobians);
}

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

}  // namespace

double SquaringEnergy::value(const Jacobian& j) {
  return j.determinant() > 0 ? Gradients(j).residuals().squaredNorm() : std::numeric_limits<double>::infinity();
}

FaceModel SquaringEnergy::model(const Jacobian& j) {
  const Gradients at(j);
  // The derivatives of log p and of log q in (Re a, Im a, Re b, Im b).
  const Complex i(0, 1);
  const Eigen::RowVector4cd log_p = Eigen::RowVector4cd(1, -i, 1, i) * (1.0 / at.p);
  const Eigen::RowVector4cd log_q = Eigen::RowVector4cd(1, -i, -1, -i) * (1.0 / at.q);
  const auto stretch_slope = [](Complex z) { return (std::norm(z) + 1) / (2 * Gradients::length(z)); };

  Eigen::Matrix4d derivatives;
  derivatives.row(0) = shear_weight * (1 + std::pow(at.shear_tangent(), 2)) * (log_p - log_q).imag();
  derivatives.row(1) = stretch_slope(at.p) * log_p.real();
  derivatives.row(2) = stretch_slope(at.q) * log_q.real();
  derivatives.row(3) = turn_weight / 2 * (log_p + log_q).imag();
  return {2 * derivatives.transpose() * at.residuals(), 2 * derivatives.transpose() * derivatives};
}

std::vector<int> reach_from(std::vector<Jacobian> valid, MapSystem& system, Eigen::VectorXd& coordinates) {
  constexpr int most_steps = 40;
  constexpr double least_share_of_area = 0.15;
  constexpr double least_determinant = 1e-3;
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-5};
  const std::vector<Jacobian> at_first = valid;
  std::vector<int> in_the_way;
  for (int i = 0; i < most_steps; ++i) {
    std::vector<Jacobian> goal = system.jacobians(coordinates);
    const auto model_at_goal = [&](int f) {
      FaceModel model = SquaringEnergy::model(valid[f]);
      const Complex a = goal[f].a - valid[f].a;
      const Complex b = goal[f].b - valid[f].b;
      model.gradient += model.hessian * Eigen::Vector4d(a.real(), a.imag(), b.real(), b.imag());
      return model;
    };
    coordinates += system.newton_step(goal, model_at_goal).direction;
    goal = system.jacobians(coordinates);
    const double length = backtrack(lengths, [&](double share) {
      std::vector<int> at_risk = faces_at_risk(valid, between(valid, goal, share), least_share_of_area);
      if (at_risk.empty()) return true;
      in_the_way = std::move(at_risk);
      return false;
    });
    if (length == 1) return {};
    valid = between(valid, goal, length);
    const auto is_crushed = [&](int f) {
      return valid[f].determinant() < least_determinant * at_first[f].determinant();
    };
    if (length == 0 || std::ranges::any_of(in_the_way, is_crushed)) break;
  }
  // Others would stop it next.
  const std::vector<Jacobian> goal = system.jacobians(coordinates);
  for (int f = 0; f < std::ssize(goal); ++f) {
    if (!(goal[f].determinant() > 0)) in_the_way.push_back(f);
  }
  return in_the_way;
}

void square_cells(MapSystem& system, Eigen::VectorXd& coordinates, int most_steps) {
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-3};
  constexpr double negligible_decrease = 0.05;  // Of the energy. The quads are relaxed in the end, too.
  std::vector<Jacobian> jacobians = system.jacobians(coordinates);
  double energy = total_energy(system, jacobians);
  for (int i = 0; i < most_steps; ++i) {
    const double before = energy;
    const MapSystem::Step step =
        system.newton_step(jacobians, [&](int f) { return SquaringEnergy::model(jacobians[f]); });
    const double length = backtrack(lengths, [&](double trial_length) {
      std::vector<Jacobian> trial = system.jacobians(coordinates + trial_length * step.direction);
      const double after = faces_at_risk(jacobians, trial, 0).empty() ? total_energy(system, trial) : before;
      if (!(after < before)) return false;
      jacobians = std::move(trial);
      energy = after;
      return true;
    });
    coordinates += length * step.direction;
    if (length == 0 || -step.slope / 2 < negligible_decrease * before) break;
  }
}

}  // namespace subfield
