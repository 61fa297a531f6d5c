#pragma once

#include <array>
#include <cmath>
#include <cstring>
#include <limits>

#include "subfield/formats/record.h"

/// Numbers of a type that is known only at run time, and tables of them.
namespace subfield {

using NumberType = Dataset::Type;

/// Returns `work(T())`, for the C++ type T of `type`.
template <class Work>
auto with_number_type(NumberType type, const Work& work) {
  switch (type) {
    case NumberType::int32:
      return work(std::int32_t{});
    case NumberType::int64:
      return work(std::int64_t{});
    case NumberType::float32:
      return work(float{});
    case NumberType::int8:
      return work(std::int8_t{});
    case NumberType::uint8:
      return work(std::uint8_t{});
    case NumberType::int16:
      return work(std::int16_t{});
    case NumberType::uint16:
      return work(std::uint16_t{});
    case NumberType::uint32:
      return work(std::uint32_t{});
    case NumberType::uint64:
      return work(std::uint64_t{});
    default:
      return work(double{});
  }
}

inline constexpr std::array all_number_types{
    NumberType::float64, NumberType::int32, NumberType::int64,  NumberType::float32, NumberType::int8,
    NumberType::uint8,   NumberType::int16, NumberType::uint16, NumberType::uint32,  NumberType::uint64};

inline bool is_real(NumberType type) { return type == NumberType::float64 || type == NumberType::float32; }
inline std::size_t size_of(NumberType type) {
  return with_number_type(type, [](auto zero) { return sizeof(zero); });
}

/// As NumPy has it: "float32", "uint8".
std::string name_of(NumberType type);

/// The place need not be aligned.
inline double load_number(NumberType type, const void* place) {
  return with_number_type(type, [&](auto value) {
    std::memcpy(&value, place, sizeof(value));
    return static_cast<double>(value);
  });
}

/// Stores the nearest number that the type has; for NaN in an integer, 0.
void store_number(NumberType type, double value, void* place);

/// A table has a row per element. One of width 1 has no second axis.
inline std::size_t row_count(const Dataset& table) { return table.shape[0]; }
inline std::size_t width_of(const Dataset& table) { return table.shape.size() > 1 ? table.shape[1] : 1; }
inline double entry(const Dataset& table, std::size_t row, std::size_t column = 0) {
  const std::size_t i = row * width_of(table) + column;
  return with_number_type(table.type, [&](auto zero) {
    return static_cast<double>(reinterpret_cast<const decltype(zero)*>(table.bytes.data())[i]);
  });
}
inline std::string_view row_bytes(const Dataset& table, std::size_t row) {
  const std::size_t size = width_of(table) * size_of(table.type);
  return {reinterpret_cast<const char*>(table.bytes.data()) + row * size, size};
}

/// A row for which the file had no value is NaN.
inline bool is_missing(const Dataset& table, std::size_t row) { return std::isnan(entry(table, row)); }
inline constexpr double missing_value = std::numeric_limits<double>::quiet_NaN();

Dataset table_of_bytes(NumberType type, std::size_t width, Buffer<std::byte> bytes);

/// With the entries `value(row, column)`.
template <class Value>
Dataset make_table(NumberType type, std::size_t rows, std::size_t width, const Value& value) {
  const std::size_t size = size_of(type);
  Buffer<std::byte> bytes(rows * width * size);
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t c = 0; c < width; ++c) store_number(type, value(row, c), &bytes[(row * width + c) * size]);
  }
  return table_of_bytes(type, width, std::move(bytes));
}

/// The rows that had these numbers, in that order. -1 gives a missing row.
Dataset gather_rows(const Dataset& table, std::span<const int> rows);

}  // namespace subfield
