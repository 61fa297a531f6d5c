#pragma once

#include <functional>

#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// A linear map, applied to each of some columns.
using ColumnMap = std::function<Eigen::MatrixXd(Eigen::MatrixXd)>;

/// The rows of `generators`, each less its exact part, as columns that are orthonormal in `mass`. The exact forms are
/// the range of `gradient`, and `solve` inverts gradient^T mass gradient.
Eigen::MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass,
                                       const SparseMatrix& gradient, const ColumnMap& solve);

/// About the memory of `count` harmonic fields on this many faces: the basis, and two arrays as large.
inline double harmonic_bytes(double faces, double count) { return 3 * 2 * sizeof(double) * faces * count; }

}  // namespace subfield
