#include "large_blocks.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <new>
#include <utility>

#include "subfield/geometry/huge_pages.h"

namespace subfield {
namespace {

/// `operator delete` is not always told a block's size, so it is looked up here.
class LargeBlocks {
 public:
  /// Null if the table is full.
  void* allocate(std::size_t size) {
    const std::scoped_lock lock(mutex_);
    Block* block = find(nullptr);
    if (block == nullptr) return nullptr;
    *block = {map_huge_pages(size), size};
    return block->data;
  }

  /// False if it is none of these.
  bool free(void* data) {
    if (data == nullptr || reinterpret_cast<std::uintptr_t>(data) % huge_page != 0) return false;
    const std::scoped_lock lock(mutex_);
    Block* block = find(data);
    if (block != nullptr) unmap_huge_pages(data, std::exchange(*block, {}).size);
    return block != nullptr;
  }

 private:
  struct Block {
    void* data = nullptr;
    std::size_t size = 0;
  };

  Block* find(const void* data) {
    const auto found = std::ranges::find(blocks_, data, &Block::data);
    return found == blocks_.end() ? nullptr : &*found;
  }

  std::mutex mutex_;
  std::array<Block, 256> blocks_{};
};

constinit LargeBlocks large_blocks;
constinit std::atomic<bool> maps_large_blocks = false;

}  // namespace

void map_large_blocks() { maps_large_blocks = true; }

}  // namespace subfield

// A sanitizer has its own, which check more. If these were inlined, GCC would take `free` for a mismatch.
#ifndef __SANITIZE_ADDRESS__
[[gnu::noinline]] void* operator new(std::size_t size) {
  using namespace subfield;
  constexpr std::size_t least_size = 2 * huge_page;  // Less would waste too much of its last page.
  const bool is_large = size >= least_size && size <= PTRDIFF_MAX && maps_large_blocks;
  void* data = is_large ? large_blocks.allocate(size) : nullptr;
  if (data == nullptr) data = std::malloc(std::max<std::size_t>(size, 1));
  if (data == nullptr) throw std::bad_alloc();
  return data;
}

[[gnu::noinline]] void operator delete(void* data) noexcept {
  if (!subfield::large_blocks.free(data)) std::free(data);
}

[[gnu::noinline]] void operator delete(void* data, std::size_t /*size*/) noexcept { operator delete(data); }
#endif
