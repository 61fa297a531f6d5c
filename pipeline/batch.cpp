#include "subfield/pipeline/batch.h"

#include <algorithm>
#include <csignal>
#include <list>

#include <fmt/format.h>
#include <poll.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/job_runner.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/pipeline/leftovers.h"
#include "subfield/pipeline/worker.h"

namespace subfield {
namespace {

volatile std::sig_atomic_t stop_signal = 0;

/// Notes Ctrl-C and termination for as long as it lives. It also undoes a launcher's ignoring of SIGCHLD, under which
/// the system would discard how a worker ended.
class SignalWatch {
 public:
  SignalWatch()
      : interrupt_(std::signal(SIGINT, note)),
        terminate_(std::signal(SIGTERM, note)),
        child_(std::signal(SIGCHLD, SIG_DFL)) {
    stop_signal = 0;
  }
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch() {
    std::signal(SIGINT, interrupt_);
    std::signal(SIGTERM, terminate_);
    std::signal(SIGCHLD, child_);
  }

 private:
  static void note(int signal) { stop_signal = signal; }
  void (*interrupt_)(int);
  void (*terminate_)(int);
  void (*child_)(int);
};

class Scheduler {
 public:
  Scheduler(const JobList& jobs, FileClaims& claims, const BatchOptions& options, Progress& progress)
      : jobs_(jobs),
        claims_(claims),
        options_(options),
        progress_(progress),
        count_(options.shard.size_among(jobs.size())) {}

  BatchOutcome run() {
    while (stop_signal == 0 && (planned_ < count_ || !waiting_.empty() || !running_.empty())) {
      plan_ahead();
      start_workers();
      if (!running_.empty()) listen();
      progress_.tick();
    }
    return {stop_signal, out_of_memory_, uncertified_};
  }

 private:
  struct Waiting {
    Job job;
    Plan plan;
    double memory = 0;
  };
  struct Running {
    std::unique_ptr<Worker> worker;
    double memory = 0;
  };

  /// Settles the jobs that have nothing to do, until enough are found that have.
  void plan_ahead() {
    constexpr int look_ahead = 64;
    const auto has_enough = [&] {
      const auto is_startable = [&](const Waiting& waiting) { return !shares_work(waiting); };
      return std::ssize(waiting_) >= look_ahead + options_.jobs ||
             std::count_if(waiting_.begin(), waiting_.end(), is_startable) >= options_.jobs;
    };
    for (; planned_ < count_ && stop_signal == 0 && !has_enough(); ++planned_)
      plan_job(jobs_[options_.shard[planned_]]);
  }

  void plan_job(const Job& job) {
    try {
      claims_.add_inputs_of(job);
      claims_.add_outputs_of(job, FileClaims::Remember::outside_its_folder);
      Plan plan = make_plan(job, options_.run);
      if (plan.has_work()) {
        plan.batch_claims = &claims_;
        const bool has_company = count_ > 1 && options_.jobs > 1;
        waiting_.push_back(
            {job, std::move(plan), has_company ? estimator_.peak_of(job) : options_.memory / options_.jobs});
        return;
      }
      for (int i = 0; i < std::ssize(job.stages); ++i) {
        if (plan.selected[i]) show(job, {Event::Kind::reused, i, ""});
      }
      remove_abandoned_files(job.folder);
      record_success(job, plan);
      end_job(job, plan, "");
    } catch (const std::exception& error) {
      fail(job, {}, error);
    }
  }

  /// Whether a running job of the same sweep is computing a stage that this one can take from it.
  bool shares_work(const Waiting& waiting) const {
    return std::any_of(running_.begin(), running_.end(), [&](const Running& running) {
      if (running.worker->job().family != waiting.job.family) return false;
      for (int i = 0; i < std::ssize(waiting.plan.reasons); ++i) {
        if (!waiting.plan.reasons[i].empty() && running.worker->has_yet_to_store(i, waiting.plan.identities[i].key))
          return true;
      }
      return false;
    });
  }

  /// A job gets more of the machine if there are too few to fill it, or if it is too large to have company.
  Worker::Share share_of(const Waiting& waiting) const {
    const auto left = static_cast<double>(running_.size() + waiting_.size() + count_ - planned_);
    const int side_by_side =
        static_cast<int>(std::clamp(std::min(left, options_.memory / waiting.memory), 1.0, 1.0 * options_.jobs));
    return {std::max(1, options_.threads / side_by_side), options_.jobs / side_by_side};
  }

  void start_workers() {
    for (auto waiting = waiting_.begin(); waiting != waiting_.end() && std::ssize(running_) < options_.jobs;) {
      double memory = waiting->memory;
      for (const Running& running : running_) memory += running.memory;
      if (!running_.empty() && (memory > options_.memory || shares_work(*waiting))) {
        ++waiting;
        continue;
      }
      try {
        running_.push_back(
            {std::make_unique<Worker>(jobs_, waiting->job, waiting->plan, options_.run, share_of(*waiting)),
             waiting->memory});
      } catch (const Error& error) {
        fail(waiting->job, waiting->plan, error);
      }
      waiting = waiting_.erase(waiting);
    }
  }

  void listen() {
    constexpr int patience_ms = 100;
    std::vector<pollfd> pipes;
    for (const Running& running : running_) pipes.push_back({running.worker->descriptor(), POLLIN, 0});
    poll(pipes.data(), pipes.size(), options_.time_limit > 0 ? patience_ms / 10 : patience_ms);
    auto pipe = pipes.begin();
    for (auto running = running_.begin(); running != running_.end(); ++pipe) {
      Worker& worker = *running->worker;
      if (pipe->revents != 0 && !worker.read_events([&](const Event& event) { record(worker.job(), event); })) {
        out_of_memory_ = out_of_memory_ || worker.ran_out_of_memory();
        end_job(worker.job(), worker.plan(), worker.error());
        running = running_.erase(running);
        continue;
      }
      if (options_.time_limit > 0 && worker.seconds() > options_.time_limit)
        worker.stop(fmt::format("it ran past the time limit of {:g} s", options_.time_limit));
      ++running;
    }
  }

  void record(const Job& job, const Event& event) {
    const bool has_figures = event.kind == Event::Kind::computed && !event.text.empty();
    if (event.kind != Event::Kind::advanced)
      append_log(job, describe_event(job, event) + (has_figures ? ": " + event.text : ""));
    show(job, event);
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

  void fail(const Job& job, const Plan& plan, const std::exception& error) {
    out_of_memory_ = out_of_memory_ || is_lack_of_memory(error);
    end_job(job, plan, cause_of(error));
  }

  /// A success has been recorded already.
  void end_job(const Job& job, const Plan& plan, std::string error) {
    try {
      if (!error.empty()) {
        write_status(job.folder, status_of(job, plan, "failed", error));
        append_log(job, "error: " + error);
      } else if (const std::optional<JobStatus> status = read_status(job.folder);
                 status && status->certified == false) {
        ++uncertified_;
        progress_.warn(fmt::format("job {}: its certificate does not hold: {}", job.name, status->fault));
      }
      for (const Path& file : stale_files(job, claims_)) {
        if (options_.prune) std::filesystem::remove(file);
        progress_.tell(fmt::format("{} is of a stage that is no longer in the config; {}", file.string(),
                                   options_.prune ? "removed" : "--prune removes it"));
      }
    } catch (const std::exception& failure) {
      if (error.empty()) error = printable(failure.what());
    }
    progress_.end_job(job, error);
  }

  const JobList& jobs_;
  FileClaims& claims_;
  const BatchOptions& options_;
  Progress& progress_;
  /// Of the shard's jobs.
  std::size_t count_;
  std::size_t planned_ = 0;
  MemoryEstimator estimator_;
  std::list<Waiting> waiting_;
  std::list<Running> running_;
  bool out_of_memory_ = false;
  int uncertified_ = 0;
};

/// Returns what became of it, for the user.
std::string settle_stale_job(const Path& folder, const FileClaims& claims, bool prune) {
  if (prune) return remove_job(folder, claims) ? "removed" : "removed, but for files that are not its own";
  mark_as_stale(folder);
  return "--prune removes it";
}

}  // namespace

BatchOutcome run_batch(const JobList& jobs, const BatchOptions& options, Progress& progress) {
  FileClaims claims = claims_of(jobs);
  const BatchOutcome outcome = [&] {
    const SignalWatch watch;
    return Scheduler(jobs, claims, options, progress).run();
  }();
  if (outcome.signal != 0) return outcome;
  for (const Path& folder : stale_jobs(jobs)) {
    try {
      progress.tell(fmt::format("{} is of a job that is no longer in the config; {}", folder.string(),
                                settle_stale_job(folder, claims, options.prune)));
    } catch (const std::exception& error) {
      progress.warn(
          fmt::format("{} is of a job that is no longer in the config, but {}", folder.string(), error.what()));
    }
  }
  return outcome;
}

}  // namespace subfield
