#include "subfield/geometry/subdivision/conformal_wedge.h"

namespace subfield {
namespace {

/// (s + 1/s) / 2, for the distortion s.
double conformal_energy(const Jacobian& j) { return (std::norm(j.a) + std::norm(j.b)) / j.determinant(); }

}  // namespace

double ConformalWedge::energy(Complex shift) const {
  const Jacobian moved = moved_by(shift);
  const double e = conformal_energy(moved);
  return moved.determinant() > 0 ? e * e * e * e : std::numeric_limits<double>::infinity();
}

void ConformalWedge::add_model(Complex shift, PlaceModel& sum) const {
  // Half the gradients of |a|^2 and of |b|^2.
  const Jacobian moved = moved_by(shift);
  const Complex of_a = moved.a * std::conj(rate.a);
  const Complex of_b = moved.b * std::conj(rate.b);

  // The quotient rule on e = (|a|^2 + |b|^2) / det, in which det is linear in the shift.
  const double det = moved.determinant();
  const double e = conformal_energy(moved);
  const Eigen::Vector2d d_log_det = 2 * as_vector(of_a - of_b) / det;
  const Eigen::Vector2d d_e = 2 * as_vector(of_a + of_b) / det - e * d_log_det;
  const Eigen::Matrix2d dd_e = 4 * std::norm(rate.a) / det * Eigen::Matrix2d::Identity() - d_e * d_log_det.transpose() -
                               d_log_det * d_e.transpose();

  // The chain rule, to e^4.
  sum.energy += e * e * e * e;
  sum.gradient += 4 * e * e * e * d_e;
  sum.hessian += 4 * e * e * (e * dd_e + 3 * d_e * d_e.transpose());
}

Star<ConformalWedge> conformal_star(const SeamlessLevel& level, const Roots& roots, std::span<const EdgePair> map,
                                    int v) {
  Star<ConformalWedge> star;
  for_each_corner(level, roots, v, [&](int h, Complex rotation) {
    const EdgePair flat = FaceFrame(level.mesh, face_of(h)).edges;
    star.wedges.push_back({.now = Jacobian::between(flat, map[face_of(h)]),
                           .rate = Jacobian::between(flat, move_corner({}, h % 3, rotation))});
  });
  return star;
}

}  // namespace subfield
