#pragma once

#include <functional>
#include <memory>
#include <optional>

/// How the library works inside an interpreter.
///
/// Each call runs on a thread of its own, while its caller waits without the GIL and looks for signals. After Ctrl-C
/// the caller leaves at once, and the work ends at its next `check_interruption`. So the work may outlive its caller,
/// and must own all that it uses: no reference, and no Python object.
namespace subfield::python {

/// Throws what the work throws, or what a signal handler raises.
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
