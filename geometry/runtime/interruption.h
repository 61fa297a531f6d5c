#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>

/// Ending a computation early: for a program that must live on, such as an interpreter after Ctrl-C, and for a job that
/// has another way to try. Neither exception is an `Error`, so that no step takes it for a failure of its own.
namespace subfield {

class Interrupted : public std::exception {
 public:
  const char* what() const noexcept override { return "it was interrupted"; }
};

class OverBudget : public std::exception {
 public:
  const char* what() const noexcept override { return "its search was given up"; }
};

/// A count of work that is the same on any machine and with any threads. One step is a node of a shortest-path search,
/// and other work is weighed against that. Ten million take about a second.
using Steps = std::int64_t;

/// In seconds.
inline constexpr double longest_time_limit = 1e9;

/// What may end the work of a thread, and of its parallel loops.
struct Bounds {
  using Clock = std::chrono::steady_clock;

  /// The work is interrupted soon after this is set.
  const std::atomic<bool>* stop = nullptr;
  /// Null for work that is not to be given up.
  std::atomic<Steps>* steps_left = nullptr;
  /// Work that has a budget is also given up at this time.
  Clock::time_point end_of_search = Clock::time_point::max();

  /// Those of this thread.
  static Bounds current();
  /// These, for a job that will be ended this many seconds from now. It is left time to finish what it has found.
  Bounds with_time_limit(double seconds) const;
};

/// While it lives, this thread works within these bounds.
class BoundedScope {
 public:
  explicit BoundedScope(const Bounds& bounds);
  BoundedScope(const BoundedScope&) = delete;
  BoundedScope& operator=(const BoundedScope&) = delete;
  ~BoundedScope();

 private:
  Bounds outer_;
};

/// Throws Interrupted or OverBudget if this thread's work is to end. Every parallel loop calls it.
void check_interruption();

/// The same, after it has taken the steps from the budget. Every search and every solve calls it.
void spend(Steps steps);

/// For serial work that is of use as far as it gets: it ends once it has spent this much, which then is taken from the
/// thread's budget.
void work_for_at_most(Steps steps, const std::function<void()>& work);

}  // namespace subfield
