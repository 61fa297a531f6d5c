#include "subfield/geometry/array.h"

#include <memory>

#include <sys/mman.h>

namespace subfield {

void detail::prefer_huge_pages(void* data, std::size_t size) noexcept {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, data, size) != nullptr)
    madvise(data, size / huge_page * huge_page, MADV_HUGEPAGE);
}

}  // namespace subfield
