#include "subfield/geometry/runtime/parallel.h"

#include <atomic>
#include <thread>

#include "subfield/geometry/error.h"
#include "support/checks.h"

namespace subfield {
namespace {

TEST(Parallel, TheNonzeroValuesAreFoundAtBothEndsOfEachRun) {
  std::vector<int> values(300'001, 0);
  const std::vector<int> places{0, 31, 32, 131'071, 131'072, 300'000};
  for (const int i : places) values[i] = i % 2 == 0 ? 1 : -1;
  EXPECT_EQ(parallel_nonzero(values), places);
  EXPECT_THAT(parallel_nonzero({}), testing::IsEmpty());
}

TEST(Parallel, OfTwoTasksTheFirstStaysOnItsThreadAndEitherMayFail) {
  std::thread::id first;
  bool second_ran = false;
  run_beside([&] { first = std::this_thread::get_id(); }, [&] { second_ran = true; });
  EXPECT_EQ(first, std::this_thread::get_id());
  EXPECT_TRUE(second_ran);

  const auto fail = [] { throw InputError("no"); };
  EXPECT_THROW(run_beside(fail, [] {}), InputError);
  EXPECT_THROW(run_beside([] {}, fail), InputError);
}

TEST(Parallel, TheFailureOfOneTaskCutsNoLoopOfTheOtherShort) {
  constexpr int blocks = 100'000;
  std::atomic<int> done = 0;
  const auto loop = [&] { parallel_blocks(blocks, 1, [&](int, int) { ++done; }); };
  const auto fail = [] { throw InputError("no"); };
  EXPECT_THROW(run_beside(loop, fail), InputError);
  EXPECT_THROW(run_beside(fail, loop), InputError);
  EXPECT_EQ(done, 2 * blocks);
}

TEST(Parallel, TwoResultsComeBackInTheirOrderAndNeedNotBeCopyable) {
  const auto [first, second] = side_by_side([] { return std::make_unique<int>(1); }, [] { return std::string("two"); });
  EXPECT_EQ(*first, 1);
  EXPECT_EQ(second, "two");
}

}  // namespace
}  // namespace subfield
