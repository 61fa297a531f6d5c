#pragma once

#include <array>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "subfield/geometry/error.h"
#include "subfield/geometry/jobs/observer.h"

namespace subfield {

/// The tries that a job makes at one result. Each is private: only the notes and warnings of the best reach the
/// observer, once the job has chosen to `keep` it.
template <class Result>
class Attempts {
 public:
  /// What is wrong with a result, the gravest first. Less is better, and of two that are equal the earlier is.
  using Shortfall = std::array<double, 3>;

  Attempts(const Observer& observer, std::function<Shortfall(const Result&)> shortfall)
      : observer_(observer), shortfall_(std::move(shortfall)) {}

  /// Calls `work(observer)`. An Error that it throws only ends this attempt. Returns whether it is the best so far.
  template <class Work>
  bool make(const Work& work) {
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

  /// Absent while all have failed.
  const std::optional<Result>& best() const { return best_; }
  /// Whether the best one's certificate holds.
  bool is_certified() const { return best_ && best_->certificate().holds(); }
  /// Whether the latest failed for what it was given, so that more of the same would fail too.
  bool was_refused() const { return was_refused_; }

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

  const Observer& observer_;
  std::function<Shortfall(const Result&)> shortfall_;
  std::optional<Result> best_;
  Told told_;
  std::exception_ptr failure_;
  bool was_refused_ = false;
};

}  // namespace subfield
