#include "subfield/formats/gltf/accessor.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"

namespace subfield::gltf {
namespace {

constexpr std::array<std::pair<int, NumberType>, 6> component_types{
    {{TINYGLTF_COMPONENT_TYPE_BYTE, NumberType::int8},
     {TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE, NumberType::uint8},
     {TINYGLTF_COMPONENT_TYPE_SHORT, NumberType::int16},
     {TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, NumberType::uint16},
     {TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, NumberType::uint32},
     {TINYGLTF_COMPONENT_TYPE_FLOAT, NumberType::float32}}};

NumberType number_type_of(int component_type, const std::string& place) {
  for (const auto& [number, type] : component_types) {
    if (number == component_type) return type;
  }
  throw InputError(fmt::format("{} has the component type {}, which glTF does not know", place, component_type));
}

/// The bytes from `offset` on, which must hold `count` rows.
std::string_view rows_in(std::string_view view, std::size_t offset, std::size_t count, std::size_t stride,
                         std::size_t row_size, const std::string& place) {
  if (count > 0 && offset + (count - 1) * stride + row_size > view.size())
    throw InputError(fmt::format("{} promises {} rows, which run past the end of its buffer view", place, count));
  return view.substr(std::min(offset, view.size()));
}

}  // namespace

std::optional<int> component_type_of(NumberType type) {
  for (const auto& [number, known] : component_types) {
    if (known == type) return number;
  }
  return std::nullopt;
}

Accessor::Accessor(const Document& document, int index, std::string_view user) {
  const tinygltf::Accessor& accessor = document.at(document.model.accessors, index, "accessor", user);
  const std::string place = fmt::format("accessor {}", index);
  type_ = number_type_of(accessor.componentType, place);
  count_ = static_cast<int>(accessor.count);
  width_ = tinygltf::GetNumComponentsInType(accessor.type);
  if (accessor.normalized && !is_real(type_))
    unit_ = with_number_type(type_,
                             [](auto zero) { return static_cast<double>(std::numeric_limits<decltype(zero)>::max()); });
  const std::size_t row_size = width_ * size_of(type_);
  if (accessor.bufferView >= 0) {
    const std::string_view view = document.view(accessor.bufferView, place);
    stride_ = document.model.bufferViews[accessor.bufferView].byteStride;
    if (stride_ == 0) stride_ = row_size;
    if (stride_ < row_size)
      throw InputError(fmt::format("{} has rows of {} bytes, but a stride of {}", place, row_size, stride_));
    rows_ = rows_in(view, accessor.byteOffset, count_, stride_, row_size, place);
  }
  if (accessor.sparse.isSparse) read_sparse_part(document, accessor, "the sparse part of " + place);
}

void Accessor::read_sparse_part(const Document& document, const tinygltf::Accessor& accessor,
                                const std::string& place) {
  const auto& sparse = accessor.sparse;
  const NumberType index_type = number_type_of(sparse.indices.componentType, place);
  const std::size_t index_size = size_of(index_type);
  const std::size_t row_size = width_ * size_of(type_);
  const std::string_view indices = rows_in(document.view(sparse.indices.bufferView, place), sparse.indices.byteOffset,
                                           sparse.count, index_size, index_size, place);
  sparse_values_ = rows_in(document.view(sparse.values.bufferView, place), sparse.values.byteOffset, sparse.count,
                           row_size, row_size, place);
  for (int i = 0; i < sparse.count; ++i) {
    const double row = load_number(index_type, &indices[i * index_size]);
    if (!(row >= (i == 0 ? 0 : sparse_rows_.back() + 1) && row < count_))
      throw InputError(fmt::format("{} names row {}, but its rows must rise, and stay below {}", place, row, count_));
    sparse_rows_.push_back(static_cast<int>(row));
  }
}

double Accessor::value(int row, int column) const {
  const std::size_t size = size_of(type_);
  double number = 0;
  if (const auto at = std::lower_bound(sparse_rows_.begin(), sparse_rows_.end(), row);
      at != sparse_rows_.end() && *at == row) {
    number = load_number(type_, &sparse_values_[((at - sparse_rows_.begin()) * width_ + column) * size]);
  } else if (!rows_.empty()) {
    number = load_number(type_, &rows_[row * stride_ + column * size]);
  }
  return is_normalized() ? std::max(number / unit_, -1.0) : number;
}

}  // namespace subfield::gltf
