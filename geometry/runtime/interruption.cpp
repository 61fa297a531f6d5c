#include "subfield/geometry/runtime/interruption.h"

#include <algorithm>
#include <utility>

namespace subfield {
namespace {

thread_local Bounds bounds_of_thread;

}  // namespace

Bounds Bounds::current() { return bounds_of_thread; }

Bounds Bounds::with_time_limit(double seconds) const {
  constexpr double share_of_search = 0.6;
  const std::chrono::duration<double> time(share_of_search * seconds);
  return {stop, steps_left, Clock::now() + std::chrono::duration_cast<Clock::duration>(time)};
}

BoundedScope::BoundedScope(const Bounds& bounds) : outer_(std::exchange(bounds_of_thread, bounds)) {}

BoundedScope::~BoundedScope() { bounds_of_thread = outer_; }

void check_interruption() {
  const auto& [stop, steps_left, end_of_search] = bounds_of_thread;
  if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Interrupted();
  if (steps_left == nullptr) return;
  const bool is_late = end_of_search != Bounds::Clock::time_point::max() && Bounds::Clock::now() > end_of_search;
  if (is_late || steps_left->load(std::memory_order_relaxed) < 0) throw OverBudget();
}

void spend(Steps steps) {
  if (bounds_of_thread.steps_left != nullptr) bounds_of_thread.steps_left->fetch_sub(steps, std::memory_order_relaxed);
  check_interruption();
}

void work_for_at_most(Steps steps, const std::function<void()>& work) {
  const Bounds outer = Bounds::current();
  const Steps granted = outer.steps_left != nullptr ? std::min(steps, outer.steps_left->load()) : steps;
  std::atomic<Steps> steps_left = granted;
  try {
    const BoundedScope scope({outer.stop, &steps_left});
    work();
  } catch (const OverBudget&) {  // NOLINT(bugprone-empty-catch): what it has done so far stands.
  }
  spend(granted - steps_left);
}

}  // namespace subfield
