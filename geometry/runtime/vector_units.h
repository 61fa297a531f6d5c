#pragma once

#include "subfield/geometry/runtime/parallel.h"

/// Put before a function, this compiles it and all that it calls twice, and lets the program choose the one with AVX2
/// where the processor has that. Both give the same bits: no multiply and add are fused, and no sum changes its order.
#if defined(__x86_64__) && !defined(__clang__)
#define SUBFIELD_WIDE_VECTORS [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define SUBFIELD_WIDE_VECTORS [[gnu::flatten]]
#endif

namespace subfield {

/// Calls `body(i)` for each i in [begin, end), in that way. It is for the few loops that set the time of a job, as it
/// doubles their code.
template <class Body>
SUBFIELD_WIDE_VECTORS void wide_loop(int begin, int end, const Body& body) {
  for (int i = begin; i < end; ++i) body(i);
}

template <class Body>
void parallel_wide_for(int count, const Body& body) {
  parallel_blocks(count, default_block, [&](int begin, int end) { wide_loop(begin, end, body); });
}

}  // namespace subfield
