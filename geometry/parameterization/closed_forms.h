#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/modes.h"

namespace subfield {

/// A sparse basis of the curl-free forms of one mode under a matching. Its complex coordinates are the positions of the
/// vertices in the plane and the translations across the seams, less those that the others determine.
///
/// With an `offset` it describes an affine family instead, such as the maps that have given translations.
struct ClosedForms {
  /// On no faces yet.
  ClosedForms() = default;
  ClosedForms(const TriangleMesh& mesh, std::span<const int> matching, int n, int frequency);

  /// `x` holds the real and the imaginary part of each coordinate.
  Buffer<EdgePair> form(const Eigen::VectorXd& x) const;

  int dimension = 0;
  /// The form on face f is the sum of `weights[i]` times coordinate `nodes[i]`, over i in [first[f], first[f + 1]).
  std::vector<int> first{0};
  std::vector<int> nodes;
  std::vector<EdgePair> weights;
  /// Per face, the form at zero coordinates. Empty if that is zero.
  Buffer<EdgePair> offset;
  /// Per coordinate, whether its imaginary part stays zero. Empty if none does.
  std::vector<bool> is_real;
};

}  // namespace subfield
