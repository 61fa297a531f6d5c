#include "subfield/geometry/huge_pages.h"

#include <atomic>
#include <deque>
#include <random>

#include "subfield/geometry/array.h"
#include "subfield/geometry/runtime/parallel.h"
#include "support/checks.h"

namespace subfield {
namespace {

class SparePagesTest : public testing::Test {
 protected:
  void SetUp() override { keep_spare_pages(8 * huge_page); }
  void TearDown() override { keep_spare_pages(0); }

  /// Frees an array of this many pages, each of which it has marked.
  static void use_pages(std::size_t pages) { const Buffer<char> used(pages * huge_page, 1); }

  /// A page that is new from the system holds zeros.
  static int marked_pages_among(std::size_t pages) {
    auto* room = static_cast<char*>(map_huge_pages(pages * huge_page));
    int marked = 0;
    for (std::size_t page = 0; page < pages; ++page) marked += std::exchange(room[page * huge_page], 0);
    unmap_huge_pages(room, pages * huge_page);
    return marked;
  }
};

TEST_F(SparePagesTest, ServeALargerArrayThanTheOneThatLeftThem) {
  use_pages(3);
  EXPECT_EQ(marked_pages_among(5), 3);
}

TEST_F(SparePagesTest, AreNoMoreThanTheLimitAndNoneOnceReleased) {
  use_pages(12);
  EXPECT_EQ(marked_pages_among(12), 8);
  use_pages(4);
  release_spare_pages();
  EXPECT_EQ(marked_pages_among(4), 0);
}

TEST_F(SparePagesTest, AreNeverInTwoArraysAtOnce) {
  std::atomic<int> intact = 0;
  constexpr int tasks = 4;
  constexpr int arrays = 20;
  parallel_blocks(tasks, 1, [&](int task, int) {
    std::mt19937 random(task);
    std::deque<std::pair<int, Buffer<int>>> alive;
    for (int i = 0; i < arrays + 2; ++i) {
      const int mark = 100 * task + i;
      alive.emplace_back(mark, Buffer<int>(huge_page / sizeof(int) + random() % huge_page, mark));
      if (alive.size() < 3) continue;
      const auto& oldest = alive.front();
      intact += int{std::ranges::count(oldest.second, oldest.first) == std::ssize(oldest.second)};
      alive.pop_front();
    }
  });
  EXPECT_EQ(intact, tasks * arrays);
}

}  // namespace
}  // namespace subfield
