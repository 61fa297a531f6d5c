#pragma once

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>
#include <utility>

#include "subfield/formats/io/files.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// The bytes of some rows of a file. Numbers are written with the fewest digits that read back exactly.
class RowBuffer {
 public:
  RowBuffer& operator<<(std::string_view text) {
    text.copy(room(text.size()), text.size());
    size_ += text.size();
    return *this;
  }
  RowBuffer& operator<<(char c) {
    *room(1) = c;
    ++size_;
    return *this;
  }
  RowBuffer& operator<<(int value) { return number(value); }
  RowBuffer& operator<<(double value) { return number(value); }
  RowBuffer& operator<<(const Vec3& v) { return *this << v.x() << ' ' << v.y() << ' ' << v.z(); }

  template <class T>
  RowBuffer& number(T value) {
    constexpr std::size_t longest = 32;
    char* begin = room(longest);
    size_ += std::to_chars(begin, begin + longest, value).ptr - begin;
    return *this;
  }

  /// In the machine's byte order, which is little-endian.
  template <class T>
  RowBuffer& binary(const T& value) {
    static_assert(std::endian::native == std::endian::little);
    return *this << std::string_view(reinterpret_cast<const char*>(&value), sizeof(T));
  }

  std::string_view take() { return {bytes_.data(), std::exchange(size_, 0)}; }

 private:
  char* room(std::size_t count) {
    if (size_ + count > bytes_.size()) bytes_.resize(2 * (size_ + count));
    return bytes_.data() + size_;
  }

  std::string bytes_;
  std::size_t size_ = 0;
};

/// Appends what `row(i, buffer)` writes for each i. Rows are formatted in parallel.
template <class Row>
void write_rows(OutputFile& file, int count, const Row& row) {
  constexpr int blocks_at_once = 16;
  std::vector<RowBuffer> buffers(blocks_at_once);
  for (int first = 0; first < count; first += blocks_at_once * default_block) {
    parallel_blocks(std::min(count - first, blocks_at_once * default_block), default_block, [&](int begin, int end) {
      RowBuffer local = std::move(buffers[begin / default_block]);  // Neighbouring buffers share a cache line.
      for (int i = begin; i < end; ++i) row(first + i, local);
      buffers[begin / default_block] = std::move(local);
    });
    for (RowBuffer& buffer : buffers) file.write(buffer.take());
  }
}

}  // namespace subfield
