#include "subfield/formats/number_type.h"

#include <algorithm>

namespace subfield {
namespace {

template <class T>
T nearest_number(double value) {
  using Limits = std::numeric_limits<T>;
  if constexpr (std::is_integral_v<T>) {
    if (std::isnan(value)) return 0;
    if (value >= static_cast<double>(Limits::max())) return Limits::max();
    return static_cast<T>(std::max(std::round(value), static_cast<double>(Limits::lowest())));
  } else {
    return static_cast<T>(std::isfinite(value) ? std::clamp<double>(value, Limits::lowest(), Limits::max()) : value);
  }
}

}  // namespace

std::string name_of(NumberType type) {
  const bool is_signed = with_number_type(type, [](auto zero) { return std::is_signed_v<decltype(zero)>; });
  return (is_real(type) ? "float" : is_signed ? "int" : "uint") + std::to_string(8 * size_of(type));
}

void store_number(NumberType type, double value, void* place) {
  with_number_type(type, [&](auto number) {
    number = nearest_number<decltype(number)>(value);
    std::memcpy(place, &number, sizeof(number));
  });
}

Dataset table_of_bytes(NumberType type, std::size_t width, Buffer<std::byte> bytes) {
  const std::size_t rows = bytes.size() / (width * size_of(type));
  return {type, width == 1 ? Shape{rows} : Shape{rows, width}, std::move(bytes), ""};
}

Dataset gather_rows(const Dataset& table, std::span<const int> rows) {
  const Dataset missing = make_table(table.type, 1, width_of(table), [](auto, auto) { return missing_value; });
  const std::size_t size = missing.bytes.size();
  Buffer<std::byte> bytes(rows.size() * size);
  for (std::size_t i = 0; i < rows.size(); ++i)
    std::memcpy(&bytes[i * size], rows[i] < 0 ? missing.bytes.data() : &table.bytes[rows[i] * size], size);
  Dataset gathered{table.type, table.shape, std::move(bytes), table.description};
  gathered.shape[0] = rows.size();
  return gathered;
}

}  // namespace subfield
