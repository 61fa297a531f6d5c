#pragma once

#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// glTF's number for a type; nothing for one that it does not have.
std::optional<int> component_type_of(NumberType type);

/// Reads the rows of an accessor where they lie: packed, interleaved or sparse. All bounds are checked at the start.
class Accessor {
 public:
  Accessor(const Document& document, int index);

  int count() const { return count_; }
  int width() const { return width_; }
  NumberType type() const { return type_; }
  /// Whether its integers stand for fractions.
  bool is_normalized() const { return unit_ != 1; }

  double value(int row, int column = 0) const {
    return is_normalized() ? std::max(stored_value(row, column) / unit_, -1.0) : stored_value(row, column);
  }
  /// The integer itself, where that stands for a fraction.
  double stored_value(int row, int column) const;

  /// Throws InputError, which names it as `role`, unless it has this many rows and this width.
  void require_shape(int rows, int width, std::string_view role) const;

 private:
  void read_sparse_part(const Document& document, const Json& sparse);

  int index_;
  NumberType type_;
  std::size_t number_size_;
  int count_;
  int width_;
  double unit_ = 1;
  /// Empty if all rows but the sparse ones are zero.
  std::string_view rows_;
  std::size_t stride_ = 0;
  /// Ascending.
  std::vector<int> sparse_rows_;
  std::string_view sparse_values_;
};

}  // namespace subfield::gltf
