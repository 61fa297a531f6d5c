#include "subfield/formats/hdf5/fletcher.h"

#include <algorithm>
#include <cstring>

#include "subfield/geometry/runtime/vector_units.h"

namespace subfield::hdf5 {

SUBFIELD_WIDE_VECTORS std::uint32_t fletcher32(std::span<const std::byte> bytes) {
  constexpr std::uint64_t modulus = 65535;
  constexpr std::size_t lanes = 8;        // Of two 16-bit words each.
  constexpr std::size_t most_rows = 256;  // Until a lane's second sum could overflow.
  using Row = std::uint32_t __attribute__((vector_size(4 * lanes)));
  std::uint64_t first = 0;
  std::uint64_t second = 0;
  bool nonzero = false;
  while (bytes.size() >= sizeof(Row)) {
    const std::size_t rows = std::min(most_rows, bytes.size() / sizeof(Row));
    Row low{};
    Row high{};
    Row low_sums{};
    Row high_sums{};
    for (std::size_t i = 0; i < rows; ++i) {
      Row row;
      std::memcpy(&row, bytes.data() + i * sizeof(Row), sizeof(Row));
      low_sums += low += row & 0xFFFFU;
      high_sums += high += row >> 16U;
    }
    second += 2 * lanes * rows * first;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      first += std::uint64_t{low[lane]} + high[lane];
      second += 2 * lanes * (std::uint64_t{low_sums[lane]} + high_sums[lane]) - 2 * lane * low[lane] -
                (2 * lane + 1) * high[lane];
    }
    nonzero = nonzero || first != 0;
    first %= modulus;
    second %= modulus;
    bytes = bytes.subspan(rows * sizeof(Row));
  }
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    second += first += std::to_integer<std::uint64_t>(bytes[i]) | std::to_integer<std::uint64_t>(bytes[i + 1]) << 8U;
  }
  if (bytes.size() % 2 != 0) second += first += std::to_integer<std::uint64_t>(bytes.back());
  if (!nonzero && first == 0) return 0;
  // The filter reads big-endian words, which multiplies both sums by 256, and it writes a zero sum as 65535.
  const auto finish = [](std::uint64_t sum) {
    return static_cast<std::uint32_t>((sum * 256 + modulus - 1) % modulus + 1);
  };
  return finish(second) << 16U | finish(first);
}

}  // namespace subfield::hdf5
