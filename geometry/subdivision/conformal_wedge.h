#pragma once

#include "subfield/geometry/parameterization/seamless_level.h"
#include "subfield/geometry/parameterization/star.h"

namespace subfield {

/// A face of a `Star` whose energy is ((s + 1/s) / 2)^4, for its distortion s. The high power makes the worst face
/// count most.
struct ConformalWedge {
  double energy(Complex shift) const;
  void add_model(Complex shift, PlaceModel& sum) const;
  Jacobian moved_by(Complex shift) const { return {now.a + shift * rate.a, now.b + shift * rate.b}; }

  Jacobian now;
  /// The Jacobian's change per unit of shift. It has rank 1, so its a and b are equally long.
  Jacobian rate;
};

/// That of a vertex without holonomy. A place is a shift, in the plane of its ring's first face.
Star<ConformalWedge> conformal_star(const SeamlessLevel& level, const Roots& roots, std::span<const EdgePair> map,
                                    int v);

}  // namespace subfield
