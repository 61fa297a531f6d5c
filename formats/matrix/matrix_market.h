#pragma once

#include "subfield/formats/io/files.h"
#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// In Matrix Market's coordinate format, which counts from 1.
void write_matrix_market(OutputFile& file, const SparseMatrix& matrix, std::string_view comment = {});

}  // namespace subfield
