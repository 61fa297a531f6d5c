#pragma once

#include <vector>

#include "subfield/geometry/parameterization/seamless_level.h"

namespace subfield {

/// The distortion of the faces around one vertex, as a function of that vertex's shift in the plane.
///
/// It is the sum of ((s + 1/s) / 2)^4 over the faces' distortions s; the high power makes the worst face count most.
/// It is convex, and infinite where a face collapses. The shift is in the plane of the ring's first face.
class StarEnergy {
 public:
  /// The vertex must have no holonomy.
  StarEnergy(const SeamlessLevel& level, const Roots& roots, std::span<const EdgePair> map, int v);

  double value(Complex shift) const;

  struct Derivatives {
    Eigen::Vector2d gradient = Eigen::Vector2d::Zero();
    Eigen::Matrix2d hessian = Eigen::Matrix2d::Zero();
  };
  /// At a shift of zero. Both are exact.
  Derivatives derivatives() const;

 private:
  struct Corner {
    Jacobian now;
    /// The Jacobian's change per unit of shift. It has rank 1, so its a and b are equally long.
    Jacobian rate;
  };
  std::vector<Corner> corners_;
};

}  // namespace subfield
