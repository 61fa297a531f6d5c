#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "subfield/geometry/error.h"

/// How the library works inside an interpreter.
///
/// Each call runs on a thread of its own, while its caller waits without the GIL and looks for signals. After Ctrl-C
/// the caller leaves at once, and the work ends at its next `check_interruption`. So the work may outlive its caller,
/// and must own all that it uses: no reference, and no Python object.
namespace subfield::python {

class TimeLimitError : public Error {
 public:
  using Error::Error;
};

/// For the calls of this thread from now on, in seconds; 0 ends it.
void set_time_limit(double seconds);

/// Throws what the work throws, what a signal handler raises, or TimeLimitError.
void call_aside(std::function<void()> work);

template <class Work>
auto result_aside(Work work) {
  const auto result = std::make_shared<std::optional<decltype(work())>>();
  call_aside([result, work = std::move(work)] { *result = work(); });
  return std::move(result->value());
}

/// A child has none of its parent's threads, but all of their locks. So a fork waits for the calls that are running,
/// and for the threads of parallel work to end. Both processes start new ones when they need them.
void before_fork();
void after_fork();

/// Ends the calls that are still running when the interpreter does.
void before_exit();

}  // namespace subfield::python
