#pragma once

/// @file
/// The arrays of which meshes and fields are made.

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace subfield {
namespace detail {

/// A first touch of 4 KiB pages costs several times the write itself.
void prefer_huge_pages(void* data, std::size_t size) noexcept;

template <class T>
struct UninitializedAllocator {
  using value_type = T;
  UninitializedAllocator() = default;
  template <class U>
  UninitializedAllocator(const UninitializedAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) {
    T* data = std::allocator<T>().allocate(count);
    prefer_huge_pages(data, count * sizeof(T));
    return data;
  }
  void deallocate(T* data, std::size_t count) noexcept { std::allocator<T>().deallocate(data, count); }
  template <class U>
  void construct(U* /*place*/) noexcept {}
  bool operator==(const UninitializedAllocator&) const = default;
};

}  // namespace detail

/// A vector of plain numbers for arrays of the fine mesh's size: `Buffer<T>(n)` leaves its elements unset, and large
/// ones lie on huge pages.
template <class T>
using Buffer = std::vector<T, detail::UninitializedAllocator<T>>;

/// An immutable array whose copies share one allocation, so that meshes and fields are cheap values.
template <class T>
class SharedArray {
 public:
  SharedArray() = default;

  /// Takes over the values.
  template <class Allocator>
  SharedArray(std::vector<T, Allocator> values) {
    auto held = std::make_shared<const std::vector<T, Allocator>>(std::move(values));
    view_ = *held;
    owner_ = std::move(held);
  }

  /// A view of memory that `owner` keeps alive.
  SharedArray(std::shared_ptr<const void> owner, std::span<const T> view) : owner_(std::move(owner)), view_(view) {}

  /// Element `i`, unchecked.
  const T& operator[](std::size_t i) const { return view_[i]; }
  /// The elements, which lie in a row.
  const T* data() const { return view_.data(); }
  /// For loops and for `std::span`.
  const T* begin() const { return data(); }
  /// Past the last element.
  const T* end() const { return data() + size(); }
  /// How many elements it has.
  std::size_t size() const { return view_.size(); }
  /// Whether it has none.
  bool empty() const { return view_.empty(); }
  /// What keeps the memory alive.
  const std::shared_ptr<const void>& owner() const { return owner_; }

 private:
  std::shared_ptr<const void> owner_;
  std::span<const T> view_;
};

}  // namespace subfield
