#pragma once

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

/// Garanzha et al.'s chi: a stand-in for a determinant that is positive everywhere, and tends to max(det, 0) with
/// `epsilon`.
inline double regularized_determinant(double det, double epsilon) {
  const double root = std::sqrt(epsilon * epsilon + det * det);
  // The two forms are equal. Each is the one that does not cancel on its side.
  return det > 0 ? (det + root) / 2 : epsilon * epsilon / (2 * (root - det));
}

/// The Hessian of a function of |a| and |b|, for a Jacobian z -> a z + b conj(z). In polar coordinates it falls into
/// three independent parts, whose eigenvalues are there to be read.
struct PolarHessian {
  /// The second derivatives in |a| and |b|.
  Eigen::Matrix2d lengths;
  /// The second derivatives at right angles to a, and to b.
  Eigen::Vector2d turns;

  /// With each eigenvalue replaced by its absolute value, or by `least` if that is more.
  /// Clamping a negative one to zero instead would send a flipped face, with its steep gradient, far away.
  PolarHessian positive_definite(double least) const;

  /// In (Re a, Im a, Re b, Im b).
  Eigen::Matrix4d cartesian(const Jacobian& at) const;
};

/// The energy of one face, as a function of the Jacobian z -> a z + b conj(z) from its target to its image:
///
///     E = ((1 - s) (|a|^2 + |b|^2) + s (det^2 + 1) / 2) / chi(det) + c (|a - 1|^2 + |b|^2)
///
/// The first term is the distortion of angles and of area of Garanzha et al., "Foldover-free maps in 50 lines of code"
/// (2021). It is finite on a flipped face, and becomes a barrier against flips as `epsilon` goes to 0. It does not see
/// a rotation, so the second term, the squared distance from the target, keeps the map along the field.
class DistortionEnergy {
 public:
  /// The usual c. It gives the distance from the target a curvature of 1, of the order of the distortion's there.
  static constexpr double usual_closeness = 0.5;

  explicit DistortionEnergy(double epsilon, double closeness = usual_closeness)
      : epsilon_(epsilon), closeness_(closeness) {}

  double value(const Jacobian& j) const {
    return numerator(j) / regularized_determinant(j.determinant(), epsilon_) +
           closeness_ * (std::norm(j.a - 1.0) + std::norm(j.b));
  }

  struct Derivatives {
    /// In (Re a, Im a, Re b, Im b).
    Eigen::Vector4d gradient;
    PolarHessian hessian;
  };
  /// Both are exact. The Hessian is indefinite on a face that is flipped or much compressed.
  Derivatives derivatives(const Jacobian& j) const;

  /// The gradient, and the Hessian made positive definite, for a projected Newton step.
  FaceModel model(const Jacobian& j) const;

 private:
  static double numerator(const Jacobian& j) {
    const double det = j.determinant();
    return (1 - area_share) * (std::norm(j.a) + std::norm(j.b)) + area_share * (det * det + 1) / 2;
  }

  double epsilon_;
  double closeness_;
};

}  // namespace subfield
