#pragma once

/// @file
/// The Hodge decomposition.

#include <memory>

#include "subfield/geometry/calculus/restricted.h"

namespace subfield {

/// Packed halfedge forms that add up to the input and are orthogonal in M_gamma.
struct HodgeParts {
  /// The gradient of a function.
  Eigen::VectorXd exact;
  /// The part that has all the curl.
  Eigen::VectorXd coexact;
  /// The part with neither curl nor divergence.
  Eigen::VectorXd harmonic;
  /// Per vertex, of mean zero on each component: exact = d0_gamma exact_potential.
  Eigen::VectorXd exact_potential;
  /// Per edge, zero on the boundary: M_gamma coexact = curl^T coexact_potential.
  Eigen::VectorXd coexact_potential;
};

/// The Hodge decomposition under plain or restricted masses, by sparse solves alone. On a boundary the exact part is
/// free, so the other two have no flux through it. On a branched cover it decomposes an N-directional field.
class HodgeDecomposition {
 public:
  /// Factors the systems and finds the harmonic basis, once for all forms.
  HodgeDecomposition(const Topology& mesh, const Masses& masses);
  HodgeDecomposition(const HodgeDecomposition&) = delete;
  HodgeDecomposition& operator=(const HodgeDecomposition&) = delete;
  ~HodgeDecomposition();

  /// Splits a packed halfedge form. Throws InputError if it is of another mesh.
  HodgeParts decompose(const Eigen::VectorXd& form) const;

  /// One form per column, orthonormal in M_gamma.
  const Eigen::MatrixXd& harmonic_basis() const;

  /// The form without a harmonic part whose pointwise Hodge Laplacian is `rhs` less its harmonic part.
  Eigen::VectorXd solve_poisson(const Eigen::VectorXd& rhs) const;

 private:
  struct Solvers;
  std::unique_ptr<Solvers> solvers_;
};

}  // namespace subfield
