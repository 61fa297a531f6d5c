#include "subfield/geometry/array.h"

#include <new>

#include <sys/mman.h>

namespace subfield::detail {
namespace {

// A first touch of 4 KiB pages costs several times the write itself, so large arrays ask for huge pages.
constexpr std::size_t huge_page = std::size_t{2} << 20;

std::size_t whole_pages(std::size_t size) { return (size + huge_page - 1) / huge_page * huge_page; }

}  // namespace

void prefer_huge_pages(void* data, std::size_t size) noexcept {
  if (std::align(huge_page, huge_page, data, size) != nullptr)
    madvise(data, size / huge_page * huge_page, MADV_HUGEPAGE);
}

void* allocate_bytes(std::size_t size) {
  if (size < huge_page) return ::operator new(size);
  void* data = mmap(nullptr, whole_pages(size), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (data == MAP_FAILED) throw std::bad_alloc();
  prefer_huge_pages(data, whole_pages(size));
  return data;
}

void free_bytes(void* data, std::size_t size) noexcept {
  if (size < huge_page) {
    ::operator delete(data);
  } else {
    munmap(data, whole_pages(size));
  }
}

}  // namespace subfield::detail
