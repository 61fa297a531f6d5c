#pragma once

/// @file
/// The type of every operator.

#include <Eigen/SparseCore>

namespace subfield {

/// Compressed rows, as stored in HDF5.
using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

}  // namespace subfield
