#pragma once

/// @file
/// The paper's experiments on convergence.

#include <vector>

#include "subfield/geometry/calculus/restricted.h"
#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// Errors of a solution, once subdivided, against the finest level's, each relative to that solution's own norm.
struct ErrorSeries {
  /// In the L2 norm.
  std::vector<double> l2;
  /// Of the vectors.
  std::vector<double> max;
  /// Of the curl.
  std::vector<double> curl;
};

/// The paper's two experiments on the vector Poisson problem.
struct ConvergenceStudy {
  /// The mean edge length of levels 0 to L - 1.
  std::vector<double> edge_length;
  /// Projection error: solved on each of those levels, with masses restricted from level L.
  ErrorSeries shm;
  /// With the level's own masses.
  ErrorSeries fem;
  /// Of the subdivided field that is nearest to the solution. No method on that level can have a lower L2 error.
  ErrorSeries best;
  /// Operator error: solved on level 0, with masses restricted from each of the levels 0 to L.
  ErrorSeries truncated;
  /// The masses on level 0 that are restricted from level L, on the field's cover.
  Masses masses;
  /// The packed form that solves the problem with those.
  Eigen::VectorXd solution;
};

/// `rhs` is the right-hand side on the cage, which is subdivided to each level; an N-field is solved on its cover.
ConvergenceStudy study_convergence(const TriangleMesh& cage, const DirectionalField& rhs, int levels);

/// The exponent p of the least-squares fit error = c length^p.
double convergence_rate(std::span<const double> lengths, std::span<const double> errors);

}  // namespace subfield
