#include "subfield/pipeline/batch.h"

#include <algorithm>
#include <csignal>
#include <list>

#include <fmt/format.h>
#include <poll.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/job_folder.h"
#include "subfield/pipeline/job_runner.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/pipeline/worker.h"

namespace subfield {
namespace {

volatile std::sig_atomic_t stop_signal = 0;

/// Notes Ctrl-C and termination for as long as it lives.
class SignalWatch {
 public:
  SignalWatch() : interrupt_(std::signal(SIGINT, note)), terminate_(std::signal(SIGTERM, note)) { stop_signal = 0; }
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch() {
    std::signal(SIGINT, interrupt_);
    std::signal(SIGTERM, terminate_);
  }

 private:
  static void note(int signal) { stop_signal = signal; }
  void (*interrupt_)(int);
  void (*terminate_)(int);
};

class Scheduler {
 public:
  Scheduler(const std::vector<Job>& jobs, const BatchOptions& options, Progress& progress)
      : next_(jobs.begin()), end_(jobs.end()), options_(options), progress_(progress) {}

  void run() {
    while (stop_signal == 0 && (next_ != end_ || !waiting_.empty() || !workers_.empty())) {
      plan_ahead();
      start_workers();
      if (!workers_.empty()) listen();
      progress_.tick();
    }
  }

 private:
  struct Waiting {
    const Job* job;
    Plan plan;
  };

  /// Settles the jobs that have nothing to do, until enough are found that have.
  void plan_ahead() {
    const auto startable = [&] {
      return std::count_if(waiting_.begin(), waiting_.end(), [&](const Waiting& w) { return !shares_work(w); });
    };
    for (;
         next_ != end_ && stop_signal == 0 && std::ssize(waiting_) < 64 + options_.jobs && startable() < options_.jobs;
         ++next_) {
      const Job& job = *next_;
      try {
        Plan plan = make_plan(job, options_.run);
        if (plan.has_work()) {
          waiting_.push_back({&job, std::move(plan)});
          continue;
        }
        for (int i = 0; i < std::ssize(job.stages); ++i) {
          if (plan.selected[i]) show(job, {Event::Kind::reused, i, ""});
        }
        remove_abandoned_files(job.folder);
        end_job(job, plan, "");
      } catch (const std::exception& error) {
        end_job(job, {}, printable(error.what()));
      }
    }
  }

  /// Whether a running job of the same sweep is computing a stage that this one can take from it.
  bool shares_work(const Waiting& waiting) const {
    return std::any_of(workers_.begin(), workers_.end(), [&](const Worker& worker) {
      for (std::size_t i = 0; worker.job().family == waiting.job->family && i < waiting.plan.reasons.size(); ++i) {
        if (!waiting.plan.reasons[i].empty() &&
            worker.has_yet_to_store(static_cast<int>(i), waiting.plan.identities[i].key))
          return true;
      }
      return false;
    });
  }

  void start_workers() {
    for (auto waiting = waiting_.begin(); waiting != waiting_.end() && std::ssize(workers_) < options_.jobs;) {
      double memory = estimate_memory(*waiting->job);
      for (const Worker& worker : workers_) memory += estimate_memory(worker.job());
      if (!workers_.empty() && (memory > options_.memory || shares_work(*waiting))) {
        ++waiting;
        continue;
      }
      // A job gets more of the machine if there are too few to fill it, or if it is too large to have company.
      const auto left = static_cast<double>(workers_.size() + waiting_.size()) + static_cast<double>(end_ - next_);
      const int side_by_side = static_cast<int>(
          std::clamp(std::min(left, options_.memory / estimate_memory(*waiting->job)), 1.0, 1.0 * options_.jobs));
      try {
        workers_.emplace_back(
            *waiting->job, waiting->plan, options_.run,
            Worker::Share{std::max(1, options_.threads / side_by_side), options_.jobs / side_by_side});
      } catch (const Error& error) {
        end_job(*waiting->job, waiting->plan, error.what());
      }
      waiting = waiting_.erase(waiting);
    }
  }

  void listen() {
    constexpr int patience_ms = 100;
    std::vector<pollfd> pipes;
    for (const Worker& worker : workers_) pipes.push_back({worker.descriptor(), POLLIN, 0});
    poll(pipes.data(), pipes.size(), options_.time_limit > 0 ? patience_ms / 10 : patience_ms);
    auto pipe = pipes.begin();
    for (auto worker = workers_.begin(); worker != workers_.end(); ++pipe) {
      const Job& job = worker->job();
      const auto record = [&](const Event& event) {
        const bool has_figures = event.kind == Event::Kind::computed && !event.text.empty();
        if (event.kind != Event::Kind::advanced)
          append_log(job, describe_event(job, event) + (has_figures ? ": " + event.text : ""));
        show(job, event);
      };
      if (pipe->revents != 0 && !worker->read_events(record)) {
        end_job(job, worker->plan(), worker->error());
        worker = workers_.erase(worker);
        continue;
      }
      if (options_.time_limit > 0 && worker->seconds() > options_.time_limit)
        worker->stop(fmt::format("it ran past the time limit of {:g} s", options_.time_limit));
      ++worker;
    }
  }

  void show(const Job& job, Event event) {
    try {
      if (event.kind == Event::Kind::reused && progress_.is_detailed()) {
        event.text =
            key_figures(*job.stages[event.stage].type, read_record(job.file_of(event.stage), {.scalars_only = true}));
      }
    } catch (const InputError&) {
      event.text = "its file cannot be read";
    }
    progress_.add(job, event);
  }

  void end_job(const Job& job, const Plan& plan, std::string error) {
    try {
      write_status(job, plan, error.empty() ? "done" : "failed", error);
      if (!error.empty()) append_log(job, "error: " + error);
      for (const Path& file : stale_files(job)) {
        if (options_.prune) std::filesystem::remove(file);
        progress_.tell(fmt::format("{} is of a stage that is no longer in the config; {}", file.string(),
                                   options_.prune ? "removed" : "--prune removes it"));
      }
    } catch (const std::exception& failure) {
      if (error.empty()) error = printable(failure.what());
    }
    progress_.end_job(job, error);
  }

  std::vector<Job>::const_iterator next_;
  std::vector<Job>::const_iterator end_;
  const BatchOptions& options_;
  Progress& progress_;
  std::list<Waiting> waiting_;
  std::list<Worker> workers_;
};

}  // namespace

int run_batch(const std::vector<Job>& jobs, const BatchOptions& options, Progress& progress) {
  const SignalWatch watch;
  Scheduler(jobs, options, progress).run();
  return stop_signal;
}

}  // namespace subfield
