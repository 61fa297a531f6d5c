#pragma once

#include <vector>

#include "subfield/geometry/types.h"

namespace subfield {

/// The choice of one component's cones as a problem in integers. Unknown i says how often index move i is made, and
/// the energy is x^T `quadratic` x + 2 `linear`^T x, plus a price for each cone.
///
/// The first unknowns add to the numerators of the `sites`. The others go around handles, or between boundaries.
struct ConeLattice {
  struct Site {
    int numerator = 0;
    /// The numerators that the vertex's faces can carry.
    int least = 0;
    int most = 0;
  };
  std::vector<Site> sites;
  /// If so, site 0 is the root, whose move is empty, and the sites' unknowns sum to zero.
  bool is_closed = false;
  Eigen::MatrixXd quadratic;
  Eigen::VectorXd linear;
  double cone_price = 0;
};

/// Rounds the real minimum greedily: the unknown that is nearest to an integer first, after which the others adapt
/// (Bommes et al., "Mixed-Integer Quadrangulation", 2009).
Eigen::VectorXi round_greedily(const ConeLattice& lattice);

/// Moves one unit of index from site to site, for as long as that lowers the energy.
Eigen::VectorXi improve_by_pairs(const ConeLattice& lattice, Eigen::VectorXi start);

}  // namespace subfield
