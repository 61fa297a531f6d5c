#pragma once

#include <type_traits>

namespace subfield {

/// Calls `work(n)`, with a compile-time constant for the usual N = 4, so that loops over the sheets unroll.
template <class Work>
auto with_degree(int n, const Work& work) {
  return n == 4 ? work(std::integral_constant<int, 4>()) : work(n);
}

}  // namespace subfield
