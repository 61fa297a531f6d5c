#include "subfield/formats/gltf/accessor.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield::gltf {
namespace {

constexpr std::array<std::pair<int, NumberType>, 6> component_types{{{5120, NumberType::int8},
                                                                     {5121, NumberType::uint8},
                                                                     {5122, NumberType::int16},
                                                                     {5123, NumberType::uint16},
                                                                     {5125, NumberType::uint32},
                                                                     {5126, NumberType::float32}}};

NumberType number_type_of(const Json& holder, int accessor) {
  const int component_type = holder.at("componentType");
  for (const auto& [number, type] : component_types) {
    if (number == component_type) return type;
  }
  throw InputError(
      fmt::format("accessor {} has the component type {}, which glTF does not know", accessor, component_type));
}

int width_of_type(const std::string& type, int accessor) {
  constexpr std::array<std::pair<std::string_view, int>, 7> widths{
      {{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT2", 4}, {"MAT3", 9}, {"MAT4", 16}}};
  for (const auto& [name, width] : widths) {
    if (name == type) return width;
  }
  throw InputError(fmt::format("accessor {} has the type \"{}\", which glTF does not know", accessor,
                               printable(type.substr(0, 20))));
}

/// The bytes from the holder's offset in its buffer view on, which must have room for `count` rows.
std::string_view rows_in(const Document& document, const Json& holder, std::size_t count, std::size_t stride,
                         std::size_t row_size, int accessor) {
  const std::string_view view = text_of(document.views.at(holder.at("bufferView")));
  const std::size_t offset = whole_or(part(holder, "byteOffset"), 0);
  if (count > 0 && offset + (count - 1) * stride + row_size > view.size())
    throw InputError(
        fmt::format("accessor {} promises {} rows, which run past the end of its buffer view", accessor, count));
  return view.substr(std::min(offset, view.size()));
}

}  // namespace

std::optional<int> component_type_of(NumberType type) {
  for (const auto& [number, known] : component_types) {
    if (known == type) return number;
  }
  return std::nullopt;
}

Accessor::Accessor(const Document& document, int index) : index_(index) {
  const Json& accessor = document.at("accessors", index);
  type_ = number_type_of(accessor, index);
  number_size_ = size_of(type_);
  count_ = accessor.at("count");
  width_ = width_of_type(accessor.at("type"), index);
  if (part(accessor, "normalized") == true && !is_real(type_))
    unit_ = with_number_type(type_,
                             [](auto zero) { return static_cast<double>(std::numeric_limits<decltype(zero)>::max()); });
  const std::size_t row_size = width_ * number_size_;
  if (accessor.contains("bufferView")) {
    stride_ = whole_or(part(document.at("bufferViews", accessor.at("bufferView")), "byteStride"), 0);
    if (stride_ == 0) stride_ = row_size;
    if (stride_ < row_size)
      throw InputError(fmt::format("accessor {} has rows of {} bytes, but a stride of {}", index, row_size, stride_));
    rows_ = rows_in(document, accessor, count_, stride_, row_size, index);
  }
  if (accessor.contains("sparse")) read_sparse_part(document, accessor.at("sparse"));
}

void Accessor::read_sparse_part(const Document& document, const Json& sparse) {
  const int count = sparse.at("count");
  const NumberType index_type = number_type_of(sparse.at("indices"), index_);
  const std::size_t index_size = size_of(index_type);
  const std::size_t row_size = width_ * number_size_;
  const std::string_view indices = rows_in(document, sparse.at("indices"), count, index_size, index_size, index_);
  sparse_values_ = rows_in(document, sparse.at("values"), count, row_size, row_size, index_);
  for (int i = 0; i < count; ++i) {
    const double row = load_number(index_type, &indices[i * index_size]);
    if (!(row >= (i == 0 ? 0 : sparse_rows_.back() + 1) && row < count_))
      throw InputError(
          fmt::format("the sparse part of accessor {} names row {}, but its rows must rise, and stay below {}", index_,
                      row, count_));
    sparse_rows_.push_back(static_cast<int>(row));
  }
}

double Accessor::stored_value(int row, int column) const {
  if (const auto at = std::lower_bound(sparse_rows_.begin(), sparse_rows_.end(), row);
      at != sparse_rows_.end() && *at == row)
    return load_number(type_, &sparse_values_[((at - sparse_rows_.begin()) * width_ + column) * number_size_]);
  return rows_.empty() ? 0 : load_number(type_, &rows_[row * stride_ + column * number_size_]);
}

void Accessor::require_shape(int rows, int width, std::string_view role) const {
  if (count_ == rows && width_ == width) return;
  throw InputError(fmt::format("accessor {} has {} rows of {} numbers, but as {} it needs {} rows of {}", index_,
                               count_, width_, printable(role), rows, width));
}

}  // namespace subfield::gltf
