#pragma once

#include <Eigen/Core>

#include "subfield/geometry/solvers/sparse_matrix.h"

/// An operator on the N sheets of a field is the same on each of them, but for their numbers. So its rows of sheet 0
/// say it all. In that *one copy*, column N i + k is sheet k of element i, and only the matching makes k other than 0.
namespace subfield {

/// A row per element, and a column per sheet.
using SheetValues = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Applies one copy on every sheet. Throws InputError unless it fits the values.
SheetValues on_all_sheets(const SparseMatrix& one_copy, const SheetValues& values);

/// The whole operator, with its rows and its columns sheet by sheet.
SparseMatrix with_all_sheets(const SparseMatrix& one_copy, int n);

}  // namespace subfield
