#pragma once

/// @file
/// Carrying a function along a vector field.

#include "subfield/geometry/applications/basis.h"
#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The options of `advect`.
struct AdvectionOptions {
  /// For how long the field carries the function.
  double time = 1;
  /// How many later times are stored. It does not change the accuracy.
  int steps = 16;
  /// The functions among which it is solved.
  BasisOptions basis = {};
  /// Whether the weak form is weighted by M_V, or uniformly. The paper compares both.
  bool use_mass = true;
};

/// One row per time, one column per fine vertex.
using TimeSeries = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The system that `advect` steps with. A function is `basis` x, and `gram` x' = `transport` x + `inflow` x(0).
struct AdvectionOperators {
  /// Fine V x K.
  SparseMatrix basis;
  /// K x K, as are the others.
  SparseMatrix gram;
  /// The weak form of -<field, grad f>, less the flux that enters through the boundary.
  SparseMatrix transport;
  /// That flux.
  SparseMatrix inflow;
};

/// Throws the InputError that `advect` would for this field and this time, once the cage and the field are subdivided
/// by `levels`. For any ordinary time, that takes next to no work.
void require_advection_feasible(const TriangleMesh& cage, const DirectionalField& field, int levels,
                                const AdvectionOptions& options);

/// Solves df/dt = -<field, grad f> within a basis (Azencot et al. 2013), for a vector field and a function on the fine
/// mesh. Row i is the function at i / steps of the time; row 0 is `initial` projected to the basis. Only the action of
/// the exponential is computed, by Taylor series summed to rounding.
/// What enters through a boundary has the value of row 0 there.
TimeSeries advect(const SubdivisionSurface& surface, const DirectionalField& field, const Eigen::VectorXd& initial,
                  const AdvectionOptions& options = {}, AdvectionOperators* operators = nullptr);

/// The same from its operators, and from row 0.
TimeSeries advect(const AdvectionOperators& operators, const Eigen::VectorXd& first_row, double time, int steps);

}  // namespace subfield
