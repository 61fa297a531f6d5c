#include "subfield/geometry/subdivision/star_energy.h"

namespace subfield {
namespace {

/// (s + 1/s) / 2, for the distortion s.
double conformal_energy(const Jacobian& j) { return (std::norm(j.a) + std::norm(j.b)) / j.determinant(); }

}  // namespace

StarEnergy::StarEnergy(const SeamlessLevel& level, const Roots& roots, std::span<const EdgePair> map, int v) {
  for_each_corner(level, roots, v, [&](int h, Complex rotation) {
    const EdgePair flat = FaceFrame(level.mesh, face_of(h)).edges;
    corners_.push_back({.now = Jacobian::between(flat, map[face_of(h)]),
                        .rate = Jacobian::between(flat, move_corner({}, h % 3, rotation))});
  });
}

double StarEnergy::value(Complex shift) const {
  double sum = 0;
  for (const auto& [now, rate] : corners_) {
    const Jacobian moved{now.a + shift * rate.a, now.b + shift * rate.b};
    if (!(moved.determinant() > 0)) return std::numeric_limits<double>::infinity();
    const double e = conformal_energy(moved);
    sum += e * e * e * e;
  }
  return sum;
}

StarEnergy::Derivatives StarEnergy::derivatives() const {
  const auto as_vector = [](Complex z) { return Eigen::Vector2d(z.real(), z.imag()); };
  Derivatives sum;
  for (const auto& [now, rate] : corners_) {
    // Half the gradients of |a|^2 and of |b|^2.
    const Complex of_a = now.a * std::conj(rate.a);
    const Complex of_b = now.b * std::conj(rate.b);

    // The quotient rule on e = (|a|^2 + |b|^2) / det, in which det is linear in the shift.
    const double det = now.determinant();
    const double e = conformal_energy(now);
    const Eigen::Vector2d d_log_det = 2 * as_vector(of_a - of_b) / det;
    const Eigen::Vector2d d_e = 2 * as_vector(of_a + of_b) / det - e * d_log_det;
    const Eigen::Matrix2d dd_e = 4 * std::norm(rate.a) / det * Eigen::Matrix2d::Identity() -
                                 d_e * d_log_det.transpose() - d_log_det * d_e.transpose();

    // The chain rule, to e^4.
    sum.gradient += 4 * e * e * e * d_e;
    sum.hessian += 4 * e * e * (e * dd_e + 3 * d_e * d_e.transpose());
  }
  return sum;
}

}  // namespace subfield
