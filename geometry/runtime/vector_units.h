#pragma once

/// Put before a function, this compiles it and all that it calls twice, and lets the program choose the one with AVX2
/// where the processor has that. Both give the same bits: no multiply and add are fused, and no sum changes its order.
#if defined(__x86_64__) && !defined(__clang__)
#define SUBFIELD_WIDE_VECTORS [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define SUBFIELD_WIDE_VECTORS [[gnu::flatten]]
#endif
