#pragma once

#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

struct PolyCurlOptions {
  int iterations = 250;
  /// It stops when no vector's component along a unit edge jumps by more than this share of the mean length.
  double tolerance = 1e-6;
};

struct PolyCurlReport {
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
