#include "subfield/geometry/integrability/distortion_energy.h"

#include <algorithm>

namespace subfield {
namespace {

double modulus(Complex z) { return std::sqrt(std::norm(z)); }

/// Any direction serves at zero, where the Hessian is the same in all.
Complex direction_of(Complex z) { return modulus(z) > 0 ? z / modulus(z) : 1; }

}  // namespace

PolarHessian PolarHessian::positive_definite(double least) const {
  const auto positive = [&](double eigenvalue) { return std::max(std::abs(eigenvalue), least); };

  // The eigenvalues of a symmetric 2 x 2 matrix lie half a gap to either side of their mean.
  const double mean = lengths.trace() / 2;
  const double half_gap = std::sqrt(std::pow(lengths(0, 0) - mean, 2) + std::pow(lengths(0, 1), 2));
  const double low = positive(mean - half_gap);
  const double high = positive(mean + half_gap);

  // Its traceless part holds the eigenvectors. Scale that to the new gap, and add the new mean.
  Eigen::Matrix2d projected = lengths;
  projected.diagonal().array() -= mean;
  projected *= half_gap > 0 ? (high - low) / (2 * half_gap) : 0;
  projected.diagonal().array() += (high + low) / 2;
  return {projected, {positive(turns[0]), positive(turns[1])}};
}

Eigen::Matrix4d PolarHessian::cartesian(const Jacobian& at) const {
  const Complex a = direction_of(at.a);
  const Complex b = direction_of(at.b);
  Eigen::Matrix<double, 4, 2> along;
  along.col(0) << a.real(), a.imag(), 0, 0;
  along.col(1) << 0, 0, b.real(), b.imag();
  Eigen::Matrix<double, 4, 2> across;
  across.col(0) << -a.imag(), a.real(), 0, 0;
  across.col(1) << 0, 0, -b.imag(), b.real();
  return along * lengths * along.transpose() + across * turns.asDiagonal() * across.transpose();
}

// But for the linear term -2c Re a, the energy is a function of P = |a|^2 and Q = |b|^2, with det = P - Q:
// E = top(P, Q) barrier(det) + c (P + Q), where barrier = 1 / chi.
DistortionEnergy::Derivatives DistortionEnergy::derivatives(const Jacobian& j) const {
  const double det = j.determinant();
  const double top = numerator(j);
  const double top_by_p = 1 - area_share + area_share * det;
  const double top_by_q = 1 - area_share - area_share * det;

  const double root = std::sqrt(epsilon_ * epsilon_ + det * det);
  const double barrier = 1 / regularized_determinant(det, epsilon_);
  const double barrier_slope = -barrier / root;  // Its second derivative is 2 / root^3.

  // First derivatives: twice those in P and in Q. They are also the curvatures at right angles to a and to b.
  const double turn_a = 2 * (top_by_p * barrier + top * barrier_slope + closeness_);
  const double turn_b = 2 * (top_by_q * barrier - top * barrier_slope + closeness_);

  // Second derivatives in P and Q. All three share the part that comes through det twice.
  const double by_det_det = area_share * barrier + 2 * top / (root * root * root);
  const double by_p_p = by_det_det + 2 * top_by_p * barrier_slope;
  const double by_q_q = by_det_det - 2 * top_by_q * barrier_slope;
  const double by_p_q = (top_by_q - top_by_p) * barrier_slope - by_det_det;

  // The chain rule, from the squares to the lengths.
  const double a = modulus(j.a);
  const double b = modulus(j.b);
  Eigen::Matrix2d lengths;
  lengths(0, 0) = turn_a + 4 * a * a * by_p_p;
  lengths(1, 1) = turn_b + 4 * b * b * by_q_q;
  lengths(0, 1) = lengths(1, 0) = 4 * a * b * by_p_q;

  return {
      .gradient = {turn_a * j.a.real() - 2 * closeness_, turn_a * j.a.imag(), turn_b * j.b.real(), turn_b * j.b.imag()},
      .hessian = {lengths, {turn_a, turn_b}}};
}

FaceModel DistortionEnergy::model(const Jacobian& j) const {
  // Well below the curvature of the distance from the target, so that it acts only near an inflection.
  constexpr double least_curvature = 0.1 * usual_closeness;
  // Without that distance, the energy of a face that is stretched far is nearly linear. The curvature then decides the
  // step, which has to be as long as the stretch.
  const double least = closeness_ > 0 ? least_curvature : std::min(least_curvature, 0.5 / j.most_stretch());
  const Derivatives exact = derivatives(j);
  return {exact.gradient, exact.hessian.positive_definite(least).cartesian(j)};
}

}  // namespace subfield
