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

TEST(Interruption, WorkWithABudgetOfItsOwnEndsQuietlyAndIsChargedToTheThread) {
  std::atomic<Steps> steps_left = 1000;
  const BoundedScope scope({.steps_left = &steps_left});
  const auto endless = [] {
    for (;;) spend(10);
  };
  work_for_at_most(100, endless);
  EXPECT_EQ(steps_left, 890);
  EXPECT_THROW(work_for_at_most(5000, endless), OverBudget);
  EXPECT_EQ(steps_left, -10);
}

}  // namespace
}  // namespace subfield
