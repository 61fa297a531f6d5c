#include "subfield/geometry/runtime/interruption.h"

#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/runtime/parallel.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

TEST(Interruption, AParallelLoopEndsSoonAfterItIsAskedTo) {
  constexpr int blocks = 100'000;
  std::atomic<bool> stop = false;
  std::atomic<int> begun = 0;
  const BoundedScope scope({.stop = &stop});
  const auto block = [&](int, int) {
    ++begun;
    stop = true;
  };
  EXPECT_THROW(parallel_blocks(blocks, 1, block), Interrupted);
  EXPECT_LE(begun, thread_limit());
}

TEST(Interruption, ItReachesASolveAndEndsWithItsScope) {
  const TriangleMesh mesh = shapes::blob(2);
  const std::atomic<bool> stop = true;
  {
    const BoundedScope scope({.stop = &stop});
    EXPECT_THROW(smoothest_rosy(mesh), Interrupted);
  }
  EXPECT_EQ(smoothest_rosy(mesh).n, 4);
}

}  // namespace
}  // namespace subfield
