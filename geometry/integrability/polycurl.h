#pragma once

/// @file
/// The paper's way to reduce curl.

#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The options of `reduce_polycurl`.
struct PolyCurlOptions {
  /// The most Gauss-Newton steps.
  int iterations = 250;
  /// It stops when no vector's component along a unit edge jumps by more than this share of the mean length.
  double tolerance = 1e-6;
};

/// How `reduce_polycurl` went.
struct PolyCurlReport {
  /// Whether it met the tolerance.
  bool converged = false;
  /// The largest relative jump after each iteration.
  std::vector<double> jumps;
};

/// Reduces the curl of a frame field (N = 4) without fixing its matching, by Gauss-Newton steps on the PolyCurl energy
/// of Diamanti et al. 2015, and then gives it the matching of least curl.
/// Singularities may move. Locks pull, but do not hold.
DirectionalField reduce_polycurl(const TriangleMesh& mesh, const DirectionalField& field,
                                 const PolyCurlOptions& options = {}, PolyCurlReport* report = nullptr);

}  // namespace subfield
