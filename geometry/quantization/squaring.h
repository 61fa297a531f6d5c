#pragma once

#include "subfield/geometry/parameterization/map_system.h"

namespace subfield {

/// The energy of one face by what a quad mesh shows of its map: the angle at which the isolines cross, and their
/// spacing. With p and q for the gradients of u and of v, each relative to the target's, it is
///
///     E = k tan^2(arg p - arg q) + sinh^2 log |p| + sinh^2 log |q| + c ((arg p + arg q) / 2)^2
///
/// Unlike a distortion, it minds a rectangle far less than a rhombus. It is infinite on a flipped face.
struct SquaringEnergy {
  /// `j` is the Jacobian from the face's target, which is similar to the face.
  static double value(const Jacobian& j);

  /// The exact gradient, and the Hessian of Gauss and Newton.
  static FaceModel model(const Jacobian& j);
};

}  // namespace subfield
