#pragma once

#include "subfield/formats/attributes/codec.h"

/// What several parsers share.
namespace subfield {

/// Scanners mark a missing sample with NaN. That is an error only once a face uses it.
class NonFiniteVertices {
 public:
  /// `where` is its line or its offset.
  void check(const Vec3& point, std::size_t vertex, std::int64_t where) {
    if (!point.allFinite()) places_.emplace_back(vertex, where);
  }

  /// The error starts with `prefix`, and then `where`.
  void require_unused(const PolygonSoup& soup, const std::string& prefix) const;

 private:
  std::vector<std::pair<std::size_t, std::int64_t>> places_;
};

/// An attribute that some rows of a text file have, with more or fewer numbers.
class SparseRows {
 public:
  /// Rows are given in rising order. A row that is shorter than others is padded with `fill`.
  explicit SparseRows(double fill) : fill_(fill) {}
  void set(std::size_t row, std::span<const double> numbers);

  bool empty() const { return width_ == 0; }
  Dataset table(std::size_t rows) const;

 private:
  static constexpr std::size_t most_width = 4;

  double fill_;
  std::size_t width_ = 0;
  Buffer<std::array<double, most_width>> rows_;
};

/// Whether the bytes after the data of a binary file are only line ends, blanks and zeros.
bool is_padding(std::string_view bytes);

}  // namespace subfield
