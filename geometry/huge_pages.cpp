#include "subfield/geometry/huge_pages.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <new>

#include <sys/mman.h>

namespace subfield {
namespace {

std::size_t whole_pages(std::size_t size) { return (size + huge_page - 1) / huge_page * huge_page; }

/// A stack. It allocates nothing, as it may serve `operator new`.
class SparePages {
 public:
  void set_capacity(std::size_t pages) { capacity_ = std::min(pages, pages_.size()); }
  bool is_in_use() const { return capacity_ > 0; }

  /// False if it is full.
  bool push(std::byte* page) {
    const std::scoped_lock lock(mutex_);
    if (count_ >= capacity_) return false;
    pages_[count_++] = page;
    return true;
  }

  /// Null if there is none.
  std::byte* pop() {
    const std::scoped_lock lock(mutex_);
    return count_ > 0 ? pages_[--count_] : nullptr;
  }

 private:
  std::mutex mutex_;
  std::array<std::byte*, 256> pages_{};
  std::size_t count_ = 0;
  std::atomic<std::size_t> capacity_ = 0;
};

constinit SparePages spare_pages;

/// Older kernels put a mapping anywhere, so this maps a page more, and trims it.
std::byte* map_aligned(std::size_t size) {
  std::size_t room = size + huge_page;
  void* const start = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  void* aligned = start;
  auto* const data = static_cast<std::byte*>(std::align(huge_page, size, aligned, room));
  if (data != start) munmap(start, size + huge_page - room);
  munmap(data + size, room - size);
  madvise(data, size, MADV_HUGEPAGE);
  return data;
}

/// Room that an array only reserved has no memory behind it, and is not worth keeping.
bool was_touched(std::byte* page) {
  unsigned char state = 0;
  return mincore(page, 1, &state) == 0 && (state & 1U) != 0;
}

}  // namespace

void* map_huge_pages(std::size_t size) {
  size = whole_pages(size);
  std::byte* const data = map_aligned(size);
  for (std::size_t offset = 0; offset < size && spare_pages.is_in_use(); offset += huge_page) {
    std::byte* const page = spare_pages.pop();
    if (page == nullptr) break;
    if (mremap(page, huge_page, huge_page, MREMAP_MAYMOVE | MREMAP_FIXED, data + offset) != MAP_FAILED) continue;
    // The system refuses, or the process has too many mappings. That may leave a hole, so start anew, and move no more.
    munmap(page, huge_page);
    munmap(data, size);
    keep_spare_pages(0);
    return map_aligned(size);
  }
  return data;
}

void unmap_huge_pages(void* data, std::size_t size) noexcept {
  auto* page = static_cast<std::byte*>(data);
  std::byte* const end = page + whole_pages(size);
  while (page != end && spare_pages.is_in_use() && was_touched(page) && spare_pages.push(page)) page += huge_page;
  if (page != end) munmap(page, end - page);
}

void keep_spare_pages(std::size_t most_bytes) {
  release_spare_pages();
  spare_pages.set_capacity(most_bytes / huge_page);
}

void release_spare_pages() noexcept {
  while (std::byte* page = spare_pages.pop()) munmap(page, huge_page);
}

}  // namespace subfield
