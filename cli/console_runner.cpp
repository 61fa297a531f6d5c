#include "console_runner.h"

#include <condition_variable>
#include <mutex>
#include <thread>

#include "subfield/pipeline/progress.h"

namespace subfield {

JobResult ConsoleRunner::run(Chain chain) {
  const std::string last = output_ ? "out" : chain.last().name;
  return run_until(std::move(chain), last);
}

JobResult ConsoleRunner::run_until(Chain chain, const std::string& name) {
  using namespace std::chrono_literals;
  if (output_) chain.add("out", "export").set("path", *output_);
  const Plan plan = chain.plan_until(name);
  const Job& job = chain.job();
  Progress progress(1, telling_ != Telling::everything);
  for (int i = 0; plan.reasons[i].empty(); ++i) progress.count_as_done(job, i);
  std::mutex mutex;
  std::jthread clock([&](const std::stop_token& stop) {
    std::condition_variable_any never;
    for (std::unique_lock lock(mutex); !never.wait_for(lock, stop, 200ms, [&] { return stop.stop_requested(); });)
      progress.tick();
  });
  JobResult result = run_job(job, plan, 1, [&](const Event& event) {
    const std::scoped_lock lock(mutex);
    if (event.kind == Event::Kind::note && withheld_ && event.text.ends_with(*withheld_)) return;
    if (telling_ == Telling::messages && event.kind == Event::Kind::note) tell(job.name + ": " + event.text);
    progress.add(job, event);
  });
  clock = {};
  progress.end_job(job, result.error);
  progress.finish(name == chain.last().name);
  return result;
}

}  // namespace subfield
