#pragma once

#include "subfield/geometry/solvers/eigenproblem.h"

namespace subfield {

/// The rows of `generators`, each less what `exact_part` gives for it, as columns that are orthonormal in `mass`.
Eigen::MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass,
                                       const LinearMap& exact_part);

}  // namespace subfield
