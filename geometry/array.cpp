#include "subfield/geometry/array.h"

#include <new>

#include <sys/mman.h>

#include "subfield/geometry/huge_pages.h"

namespace subfield::detail {

void prefer_huge_pages(void* data, std::size_t size) noexcept {
  if (std::align(huge_page, huge_page, data, size) != nullptr)
    madvise(data, size / huge_page * huge_page, MADV_HUGEPAGE);
}

void* allocate_bytes(std::size_t size) { return size < huge_page ? ::operator new(size) : map_huge_pages(size); }

void free_bytes(void* data, std::size_t size) noexcept {
  if (size < huge_page) {
    ::operator delete(data);
  } else {
    unmap_huge_pages(data, size);
  }
}

}  // namespace subfield::detail
