#include "subfield/geometry/quantization/squaring.h"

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

}  // namespace subfield
