#pragma once

#include <functional>

#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// A linear map, applied to each of some columns.
using ColumnMap = std::function<Eigen::MatrixXd(const Eigen::MatrixXd&)>;

/// The rows of `generators`, each less its exact part, as columns that are orthonormal in `mass`. `exact_parts` gets
/// the products of `mass` with some forms, and returns their exact parts.
Eigen::MatrixXd orthonormal_remainders(const SparseMatrix& generators, const SparseMatrix& mass,
                                       const ColumnMap& exact_parts);

/// About the memory of `count` harmonic fields on this many faces: the basis, and two arrays as large.
inline double harmonic_bytes(double faces, double count) { return 3 * 2 * sizeof(double) * faces * count; }

}  // namespace subfield
