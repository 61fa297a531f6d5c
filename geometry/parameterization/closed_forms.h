#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/modes.h"

namespace subfield {

/// A sparse basis of the curl-free forms of one mode under a matching. Its complex coordinates are the positions of the
/// vertices in the plane and the translations across the seams, less those that the others determine.
struct ClosedForms {
  ClosedForms(const TriangleMesh& mesh, std::span<const int> matching, int n, int frequency);

  /// `x` holds the real and the imaginary part of each coordinate.
  Buffer<EdgePair> form(const Eigen::VectorXd& x) const;

  int dimension = 0;
  /// The form on face f is the sum of `weights[i]` times coordinate `nodes[i]`, over i in [first[f], first[f + 1]).
  std::vector<int> first;
  std::vector<int> nodes;
  std::vector<EdgePair> weights;
};

}  // namespace subfield
