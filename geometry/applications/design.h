#pragma once

/// @file
/// Designing a vector field from a few of its vectors.

#include "subfield/geometry/calculus/restricted.h"
#include "subfield/geometry/fields/rosy_options.h"

namespace subfield {

/// The result of `design_field`.
struct DesignedField {
  /// N = 1, on the cage.
  DirectionalField field;
  /// Its squared curl and divergence under the masses.
  double energy = 0;
  /// The largest distance of a vector from its hard constraint, over the largest constraint.
  double constraint_error = 0;
  /// The steps that the solver took.
  int iterations = 0;
};

/// The vector field of least Hodge energy that takes the constraints' vectors, projected to their faces. A weighted
/// constraint adds its weight times the squared distance to the energy.
/// Components without a constraint get a zero field.
DesignedField design_field(const TriangleMesh& cage, const Masses& masses, std::span<const Constraint> constraints);

}  // namespace subfield
