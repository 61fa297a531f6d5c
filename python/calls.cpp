#include "calls.h"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

#include <fmt/format.h>
#include <pybind11/pybind11.h>
#include <unistd.h>

#include "subfield/formats/io/files.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield::python {
namespace {

using namespace std::chrono_literals;

struct TimeLimit {
  double seconds;
  Bounds::Clock::time_point start;
  Bounds bounds;

  bool has_passed() const { return Bounds::Clock::now() - start > std::chrono::duration<double>(seconds); }
};

thread_local std::optional<TimeLimit> limit_of_thread;

/// Work on its thread.
class Call {
 public:
  explicit Call(std::function<void()> work) {
    std::packaged_task task(
        [this, work = std::move(work), bounds = limit_of_thread ? limit_of_thread->bounds : Bounds()]() mutable {
          bounds.stop = &stop_;
          const BoundedScope scope(bounds);
          work();
        });
    outcome_ = task.get_future();
    thread_ = std::thread(std::move(task));
  }

  bool ends_within(std::chrono::milliseconds time) const {
    return outcome_.wait_for(time) == std::future_status::ready;
  }
  void stop() { stop_ = true; }
  void join() {
    if (thread_.joinable()) thread_.join();
  }
  void rethrow() const { outcome_.get(); }

 private:
  std::atomic<bool> stop_ = false;
  std::shared_future<void> outcome_;
  std::thread thread_;
};

/// The calls whose threads have not been joined. Its mutex is taken only without the GIL.
struct Calls {
  std::shared_ptr<Call> start(std::function<void()> work) {
    const std::scoped_lock lock(mutex);
    keep_threads();
    return unjoined.emplace_back(std::make_shared<Call>(std::move(work)));
  }

  void join_ended() {
    const std::scoped_lock lock(mutex);
    std::erase_if(unjoined, [](const std::shared_ptr<Call>& call) {
      if (!call->ends_within(0ms)) return false;
      call->join();
      return true;
    });
  }

  std::mutex mutex;
  std::vector<std::shared_ptr<Call>> unjoined;
};

/// It is never destroyed, as a thread may still be running at the end.
Calls& calls() {
  static auto* const all = new Calls;
  return *all;
}

/// Python ends a daemon thread that asks for the GIL too late, by unwinding its stack. That would abort the process
/// inside a destructor such as pybind11's, and release objects without the GIL above it. So such a thread stays here.
template <class Action>
void without_gil(const Action& action) {
  PyThreadState* const state = PyEval_SaveThread();
  std::exception_ptr failure;
  try {
    action();
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    for (;;) pause();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace

void set_time_limit(double seconds) {
  if (!(seconds >= 0 && seconds <= longest_time_limit))
    throw UsageError(fmt::format("time_limit must be from 0, for none, to {:g}, not {}", longest_time_limit, seconds));
  limit_of_thread.reset();
  if (seconds > 0) limit_of_thread = {seconds, Bounds::Clock::now(), Bounds().with_time_limit(seconds)};
}

void call_aside(std::function<void()> work) {
  std::shared_ptr<Call> call;
  without_gil([&] { call = calls().start(std::move(work)); });
  for (bool has_ended = false; !has_ended;) {
    without_gil([&] {
      has_ended = call->ends_within(30ms);
      if (has_ended) calls().join_ended();
    });
    if (!has_ended && limit_of_thread && limit_of_thread->has_passed()) {
      call->stop();
      throw TimeLimitError(fmt::format("it ran past the time limit of {:g} s", limit_of_thread->seconds));
    }
    if (PyErr_CheckSignals() == 0) continue;
    call->stop();
    throw pybind11::error_already_set();
  }
  call->rethrow();
}

void before_fork() {
  without_gil([] {
    calls().mutex.lock();
    for (const std::shared_ptr<Call>& call : std::exchange(calls().unjoined, {})) call->join();
    end_threads();
  });
}

void after_fork() { calls().mutex.unlock(); }

void before_exit() {
  // With the GIL, so that a daemon thread does not get to tell of its interruption. One that forks has the mutex.
  const std::unique_lock lock(calls().mutex, std::try_to_lock);
  if (!lock) return;
  const std::vector<std::shared_ptr<Call>>& unjoined = calls().unjoined;
  for (const std::shared_ptr<Call>& call : unjoined) call->stop();
  if (std::all_of(unjoined.begin(), unjoined.end(), [](const auto& call) { return call->ends_within(200ms); })) {
    for (const std::shared_ptr<Call>& call : unjoined) call->join();
    return;
  }
  // It is deep in a factorization, and would crash if the libraries were taken down around it.
  const auto leave_at_once = [](int status, void* /*unused*/) {
    remove_own_temporary_files();
    std::fflush(nullptr);
    _exit(status);
  };
  on_exit(leave_at_once, nullptr);
}

}  // namespace subfield::python
