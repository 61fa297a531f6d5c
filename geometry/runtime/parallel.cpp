#include "subfield/geometry/runtime/parallel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <numeric>
#include <optional>

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

tbb::task_scheduler_handle kept_scheduler;

/// If TBB saw a task fail, it would cut short the loops of the others, which would then go on with half-filled arrays.
/// So tasks that have loops of their own keep what they throw, until all have ended.
void rethrow_first(std::span<const std::exception_ptr> failures) {
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace

void parallel_blocks(int count, int block, const std::function<void(int, int)>& body) {
  check_interruption();
  if (count <= 0) return;
  if (count <= block) return body(0, count);
  tbb::parallel_for(0, (count - 1) / block + 1, [&, bounds = Bounds::current()](int b) {
    const BoundedScope scope(bounds);
    check_interruption();
    body(b * block, std::min(count, (b + 1) * block));
  });
}

void run_beside(const std::function<void()>& own, const std::function<void()>& other) {
  std::array<std::exception_ptr, 2> failures;
  const auto attempt = [bounds = Bounds::current()](const auto& task, std::exception_ptr& failure) {
    const BoundedScope scope(bounds);
    try {
      task();
    } catch (...) {
      failure = std::current_exception();
    }
  };
  // While it waits, this thread must take no task of another stage, which might want a lock that it holds.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group group;
    group.run([&] { attempt(other, failures[1]); });
    attempt(own, failures[0]);
    group.wait();
  });
  rethrow_first(failures);
}

void parallel_tasks(int count, const std::function<void(int)>& task) {
  std::vector<std::exception_ptr> failures(count);
  parallel_blocks(count, 1, [&](int i, int /*end*/) {
    try {
      tbb::this_task_arena::isolate([&] { task(i); });
    } catch (...) {
      failures[i] = std::current_exception();
    }
  });
  rethrow_first(failures);
}

std::vector<int> parallel_nonzero(std::span<const int> values) {
  constexpr int run = 32;
  const int count = static_cast<int>(values.size());
  const auto has_any = [&](int r) {
    const std::span<const int> part = values.subspan(r * run, std::min(run, count - r * run));
    return std::reduce(part.begin(), part.end(), 0, std::bit_or()) != 0;
  };
  std::vector<int> places;
  for (const int r : parallel_filter((count + run - 1) / run, has_any)) {
    for (int i = r * run; i < std::min(count, (r + 1) * run); ++i) {
      if (values[i] != 0) places.push_back(i);
    }
  }
  return places;
}

void keep_threads() {
  if (!kept_scheduler) kept_scheduler = tbb::task_scheduler_handle(tbb::attach());
}

void end_threads() {
  if (kept_scheduler) tbb::finalize(kept_scheduler, std::nothrow);  // It fails if another library is using them.
}

int thread_limit() {
  return static_cast<int>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

void limit_threads(int threads) {
  static std::optional<tbb::global_control> limit;
  // Each reserves a stack, and TBB ends the process if one of its threads cannot start another.
  constexpr double address_space_per_thread = 100e6;
  const double affordable = std::min<double>(threads, reservation_limit() / address_space_per_thread);
  limit.emplace(tbb::global_control::max_allowed_parallelism, std::max(1, static_cast<int>(affordable)));
  // TBB deadlocks if it finds no memory to set itself up. So have it do that before any array has taken the room.
  if (std::isfinite(reservation_limit())) tbb::parallel_for(0, 1, [](int) {});
}

}  // namespace subfield
