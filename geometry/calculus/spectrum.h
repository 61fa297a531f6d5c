#pragma once

/// @file
/// Eigenfields of the Hodge Laplacian.

#include "subfield/geometry/calculus/restricted.h"

namespace subfield {

/// The lowest nonzero eigenvalues of one half of the Hodge Laplacian, ascending, with one column per eigenvalue.
struct Spectrum {
  /// The eigenvalues.
  Eigen::VectorXd values;
  /// Exact: eigenfunctions on the vertices, orthonormal in M_V. Coexact: curls on the edges, orthonormal in M_E.
  Eigen::MatrixXd vectors;
  /// The eigenfields as packed halfedge forms, orthonormal in M_gamma.
  Eigen::MatrixXd forms;
};

/// `count` exact eigenpairs, or all if the mesh has fewer, with every copy of a repeated eigenvalue up to the last.
Spectrum exact_spectrum(const Topology& mesh, const Masses& masses, int count);
/// The same for the coexact half.
Spectrum coexact_spectrum(const Topology& mesh, const Masses& masses, int count);

}  // namespace subfield
