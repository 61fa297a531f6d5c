#pragma once

#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// glTF's number for a type; nothing for one that it does not have.
std::optional<int> component_type_of(NumberType type);

/// Reads the rows of an accessor where they lie: packed, interleaved or sparse. All bounds are checked at the start.
class Accessor {
 public:
  Accessor(const Document& document, int index, std::string_view user);

  int count() const { return count_; }
  int width() const { return width_; }
  NumberType type() const { return type_; }
  /// Whether its integers stand for fractions.
  bool is_normalized() const { return unit_ != 1; }

  double value(int row, int column = 0) const;

 private:
  void read_sparse_part(const Document& document, const tinygltf::Accessor& accessor, const std::string& place);

  NumberType type_;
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
