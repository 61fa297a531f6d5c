#include "heap.h"

#include <cstdlib>

#include <malloc.h>
#include <unistd.h>

#include "subfield/geometry/array.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

/// Grows glibc's main heap, which keeps that much room from now on. Nothing is touched yet. The arrays of CGAL and of
/// the standard library cannot ask for huge pages themselves, and this is room for those of a million faces or two.
void start_heap_on_huge_pages() {
  constexpr int room = 384 << 20;
  constexpr std::size_t beyond_first_heap = 1 << 20;
  mallopt(M_TOP_PAD, room);
  void* start = std::malloc(beyond_first_heap);
  if (start != nullptr) detail::prefer_huge_pages(start, room);
  std::free(start);
}

}  // namespace

void prepare_heap() {
  // Solvers free and allocate the same megabytes at every step. Keeping them spares a page fault for each 4 kB.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);

  // A heap for each thread reserves 64 MB at least. And a few threads seldom wait for each other if they share one.
  constexpr double ample_address_space = 8e9;
  constexpr int few_cores = 8;
  const bool is_cramped = reservation_limit() < ample_address_space;
  if (is_cramped || sysconf(_SC_NPROCESSORS_ONLN) <= few_cores) mallopt(M_ARENA_MAX, 1);
  if (is_cramped) return;

  start_heap_on_huge_pages();
}

}  // namespace subfield
