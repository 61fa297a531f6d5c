#pragma once

#include <cstddef>
#include <cstdint>

namespace subfield {

/// Asks the cache for the `count` elements that lie some kilobytes past `element`. A loop over faces that also looks at
/// their neighbours jumps about too much for the hardware to see that it streams.
template <class T>
void prefetch_ahead(const T& element, int count = 1) {
  constexpr std::size_t faces_ahead = 160;
  constexpr std::size_t line = 64;
  const std::size_t size = count * sizeof(T);
  const auto start = reinterpret_cast<std::uintptr_t>(&element) + faces_ahead * size;
  for (std::size_t offset = 0; offset < size; offset += line) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie past the array's end, where a pointer may not be formed
    __builtin_prefetch(reinterpret_cast<const void*>(start + offset));
  }
}

}  // namespace subfield
