#include "subfield/formats/mesh/parsing.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"

namespace subfield {

void NonFiniteVertices::require_unused(const PolygonSoup& soup, const std::string& prefix) const {
  if (places_.empty()) return;
  std::vector<bool> used(soup.vertices.size(), false);
  for (const int v : soup.corners) used[v] = true;
  for (const auto& [vertex, where] : places_) {
    if (!used[vertex]) continue;
    throw InputError(fmt::format("{}{}: a face uses this vertex, but it has a coordinate that is not a finite number",
                                 prefix, where));
  }
}

void SparseRows::set(std::size_t row, std::span<const double> numbers) {
  numbers = numbers.first(std::min(numbers.size(), most_width));
  rows_.resize(row, {missing_value, missing_value, missing_value, missing_value});
  rows_.push_back({fill_, fill_, fill_, fill_});
  std::copy(numbers.begin(), numbers.end(), rows_.back().begin());
  width_ = std::max(width_, numbers.size());
}

Dataset SparseRows::table(std::size_t rows) const {
  Buffer<double> numbers(rows * width_, missing_value);
  for (std::size_t row = 0; row < std::min(rows, rows_.size()); ++row)
    std::copy_n(rows_[row].begin(), width_, &numbers[row * width_]);
  return Dataset::of<double, double>(std::move(numbers), width_ == 1 ? Shape{rows} : Shape{rows, width_}, "");
}

bool is_padding(std::string_view bytes) {
  constexpr std::size_t longest = 4096;  // A block of a disc.
  return bytes.size() <= longest &&
         bytes.find_first_not_of(std::string_view("\0\r\n \t\x1A", 6)) == std::string_view::npos;
}

}  // namespace subfield
