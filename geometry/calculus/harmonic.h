#pragma once

#include "subfield/geometry/solvers/eigenproblem.h"

namespace subfield {

/// The rows of `generators`, each less what `exact_part` gives for it, as columns that are orthonormal in `mass`.
Eigen::MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass,
                                       const LinearMap& exact_part);

/// About the memory of `count` harmonic fields on this many faces: the basis, and two arrays as large.
inline double harmonic_bytes(double faces, double count) { return 3 * 2 * sizeof(double) * faces * count; }

}  // namespace subfield
