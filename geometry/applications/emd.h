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

/// E x 3F: what a flow carries away from the middle of each edge, which is its divergence against that edge's
/// Crouzeix-Raviart function.
SparseMatrix edge_divergence_operator(const TriangleMesh& mesh);

/// E x V: a density's mass at the middles of the edges. A boundary edge hands its share to the other edges of its face.
/// The divergence of a `Transport`'s flow is that of the source less the target.
SparseMatrix edge_lumping_operator(const TriangleMesh& mesh);

/// The earth mover's distance between two densities on the fine vertices, each scaled to mass 1, by ADMM on Beckmann's
/// problem (Solomon et al. 2014). The flow is one fixed solution of the divergence constraint, plus a turned gradient
/// from the basis, plus a harmonic field.
/// Throws InputError for a density that is negative or zero, or if the two weigh differently on a component.
Transport earth_movers_distance(const SubdivisionSurface& surface, const Eigen::VectorXd& source,
                                const Eigen::VectorXd& target, const TransportOptions& options = {});

}  // namespace subfield
