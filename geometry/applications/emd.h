#pragma once

/// @file
/// The earth mover's distance.

#include <vector>

#include "subfield/geometry/applications/basis.h"
#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The options of `earth_movers_distance`.
struct TransportOptions {
  /// The potentials of the flow's free part.
  BasisOptions basis = {};
  /// On both relative residuals of ADMM.
  double tolerance = 1e-3;
  /// The most steps of ADMM.
  int iterations = 5000;
};

/// The result of `earth_movers_distance`.
struct Transport {
  /// The 1-Wasserstein distance. It is the cost of `flow`, which is feasible, so a smaller basis can only raise it.
  double distance = 0;
  /// On the fine mesh, from the source to the target; no flux crosses the boundary.
  DirectionalField flow;
  /// Whether both residuals fell below the tolerance.
  bool converged = false;
  /// After each step, relative.
  std::vector<double> primal_residuals;
  /// Likewise.
  std::vector<double> dual_residuals;
};

/// The earth mover's distance between two densities on the fine vertices, each scaled to mass 1, by ADMM on Beckmann's
/// problem (Solomon et al. 2014). The flow is one fixed solution of the divergence constraint, plus a turned gradient
/// from the basis, plus a harmonic field.
/// Throws InputError for a density that is negative or zero, or if the two weigh differently on a component.
Transport earth_movers_distance(const SubdivisionSurface& surface, const Eigen::VectorXd& source,
                                const Eigen::VectorXd& target, const TransportOptions& options = {});

}  // namespace subfield
