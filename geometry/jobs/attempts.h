#pragma once

#include <algorithm>
#include <array>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "subfield/geometry/error.h"
#include "subfield/geometry/jobs/observer.h"
#include "subfield/geometry/runtime/interruption.h"

namespace subfield {

/// By what share of `limit` a value passes it; 0 if it does not.
inline double excess_over(double limit, double value) { return std::max(0.0, value / limit - 1); }

/// The tries that a job makes at one result. Each is private: only the notes and warnings of the best reach the
/// observer, once the job has chosen to `keep` it.
template <class Result>
class Attempts {
 public:
  /// What is wrong with a result, the gravest first. Less is better, and of two that are equal the earlier is.
  using Shortfall = std::array<double, 3>;

  /// The `budget` is for all those of `make_within`.
  Attempts(const Observer& observer, std::function<Shortfall(const Result&)> shortfall, Steps budget = 0)
      : observer_(observer), shortfall_(std::move(shortfall)), budget_(budget) {}

  /// Calls `work(observer)`. An Error that it throws only ends this attempt. Returns whether it is the best so far. If
  /// that has no fault of the gravest kind, the attempt is given up as a time limit nears.
  template <class Work>
  bool make(const Work& work) {
    constexpr Steps unlimited = Steps{1} << 50;
    std::atomic<Steps> steps_left = unlimited;
    return best_ && shortfall_(*best_)[0] == 0 ? run_on(steps_left, work) : run(work);
  }

  /// The same for one that is given up once it has spent this share of what is left of the budget, or as a time limit
  /// nears. So the job must have a result already, or a surer way to one.
  template <class Work>
  bool make_within(double share, const Work& work) {
    const auto granted = static_cast<Steps>(share * static_cast<double>(budget_));
    std::atomic<Steps> steps_left = granted;
    const bool is_best = run_on(steps_left, work);
    budget_ -= granted - steps_left;
    return is_best;
  }

  /// Absent while all have failed.
  const std::optional<Result>& best() const { return best_; }
  /// Whether the best one's certificate holds.
  bool is_certified() const { return best_ && best_->certificate().holds(); }
  /// Whether the latest failed for what it was given, so that more of the same would fail too.
  bool was_refused() const { return was_refused_; }
  /// Whether no surer way is called for.
  bool is_decided() const { return is_certified() || was_refused(); }

  /// The best. If all have failed, it throws what the latest did.
  Result keep() {
    if (!best_) std::rethrow_exception(failure_);
    for (const std::string& line : told_.notes) observer_.note(line);
    for (const std::string& line : told_.warnings) observer_.warn(line);
    return std::move(*best_);
  }

 private:
  struct Told {
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
  };

  template <class Work>
  bool run(const Work& work) {
    Told told;
    try {
      Result result =
          work(Observer{[&](const std::string& line) { told.notes.push_back(line); },
                        [&](const std::string& line) { told.warnings.push_back(line); }, observer_.on_progress});
      was_refused_ = false;
      if (best_ && !(shortfall_(result) < shortfall_(*best_))) return false;
      best_ = std::move(result);
      told_ = std::move(told);
      return true;
    } catch (const Error& error) {
      failure_ = std::current_exception();
      was_refused_ = dynamic_cast<const InputError*>(&error) != nullptr;
      return false;
    }
  }

  template <class Work>
  bool run_on(std::atomic<Steps>& steps_left, const Work& work) {
    Bounds bounds = Bounds::current();
    bounds.steps_left = &steps_left;
    const BoundedScope scope(bounds);
    try {
      return run(work);
    } catch (const OverBudget& cause) {
      steps_left = 0;  // How far it has overdrawn depends on the threads.
      failure_ = std::make_exception_ptr(SolverError(cause.what()));
      was_refused_ = false;
      return false;
    }
  }

  const Observer& observer_;
  std::function<Shortfall(const Result&)> shortfall_;
  Steps budget_;
  std::optional<Result> best_;
  Told told_;
  std::exception_ptr failure_;
  bool was_refused_ = false;
};

/// For the steps of an attempt that follow the field's design, by when all that the user gave has been looked at. What
/// they refuse is of the job's own making, so another attempt may succeed.
template <class Work>
auto past_the_input(const Work& work) {
  try {
    return work();
  } catch (const MemoryError&) {
    throw;
  } catch (const InputError& refusal) {
    throw SolverError(refusal.what());
  }
}

}  // namespace subfield
