#include "subfield/formats/matrix/matrix_market.h"

#include <fmt/format.h>

#include "subfield/formats/io/row_writer.h"

namespace subfield {

void write_matrix_market(OutputFile& file, const SparseMatrix& matrix, std::string_view comment) {
  file.write("%%MatrixMarket matrix coordinate real general\n");
  if (!comment.empty()) file.write(fmt::format("% {}\n", comment));
  file.write(fmt::format("{} {} {}\n", matrix.rows(), matrix.cols(), matrix.nonZeros()));
  write_rows(file, static_cast<int>(matrix.rows()), [&](int i, RowBuffer& row) {
    for (SparseMatrix::InnerIterator entry(matrix, i); entry; ++entry)
      row << i + 1 << ' ' << entry.index() + 1 << ' ' << entry.value() << '\n';
  });
}

}  // namespace subfield
