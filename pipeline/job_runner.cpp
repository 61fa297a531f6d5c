#include "subfield/pipeline/job_runner.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <limits>
#include <mutex>
#include <set>
#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/io/text.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/error.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/pipeline/provenance.h"

namespace subfield {
namespace {

class JobRunner {
 public:
  JobRunner(const Job& job, const Plan& plan, int lanes, const EventSink& sink)
      : job_(job), plan_(plan), sink_(sink), free_lanes_(lanes), nodes_(job.stages.size()) {
    for (int i = 0; i < std::ssize(nodes_); ++i) {
      nodes_[i].sources = job.stages[i].inputs;
      if (job.stages[i].type->gathers) {
        nodes_[i].sources = with_ancestors(job.stages, i);
        nodes_[i].sources.pop_back();
      }
      if (i == 0) nodes_[i].record = plan.start;
      if (plan.reasons[i].empty()) continue;
      nodes_[i].state = State::waiting;
      for (const int source : nodes_[i].sources) ++nodes_[source].users;
    }
  }

  JobResult run() {
    if (!fits_in_memory()) return std::move(result_);
    if (hold_back_for_screening()) {
      run_waiting_stages();
      screen_held_stages();
    }
    run_waiting_stages();
    return std::move(result_);
  }

 private:
  enum class State { held, waiting, running, available, failed };

  struct Node {
    State state = State::available;
    std::vector<int> sources;
    /// Stages that have yet to take the record.
    int users = 0;
    /// Guards `users` and `record`, and is held while it is read from its file.
    std::mutex loading;
    std::optional<Record> record;
  };

  void run_waiting_stages() {
    // One thread more than there are lanes: a stage leaves its lane before it is written.
    std::vector<std::jthread> helpers(job_.folder.empty() ? free_lanes_ - 1
                                                          : std::min<std::size_t>(free_lanes_, nodes_.size()));
    for (std::jthread& helper : helpers) helper = std::jthread([this] { work(); });
    work();
  }

  /// A job that stores nothing has been looked at before it was planned.
  bool fits_in_memory() {
    try {
      if (!job_.folder.empty()) require_input_fits(job_, plan_.reasons);
      return true;
    } catch (const InputError& error) {
      fail(0, error);
      return false;
    }
  }

  bool is_screened(int i) const { return job_.stages[i].type->screen != nullptr && !plan_.reasons[i].empty(); }

  /// Leaves waiting only what the stages need that can be screened. False if there are none.
  bool hold_back_for_screening() {
    std::set<int> needed;
    for (int i = 0; i < std::ssize(nodes_); ++i) {
      if (!is_screened(i)) continue;
      const int input = job_.stages[i].inputs.front();
      ++nodes_[input].users;
      for (const int stage : with_ancestors(job_.stages, input)) needed.insert(stage);
    }
    for (int i = 0; i < std::ssize(nodes_) && !needed.empty(); ++i) {
      if (nodes_[i].state == State::waiting && !needed.contains(i)) nodes_[i].state = State::held;
    }
    return !needed.empty();
  }

  /// A stage that is refused takes with it the held stages that it needs. The others wait again.
  void screen_held_stages() {
    for (int i = 0; i < std::ssize(nodes_); ++i) {
      if (!is_screened(i) || nodes_[job_.stages[i].inputs.front()].state == State::failed) continue;
      const Stage& stage = job_.stages[i];
      try {
        const Record input = take(stage.inputs.front());
        stage.type->screen(stage.parameters, input, job_.stages[stage.inputs.back()].parameters);
      } catch (const std::exception& error) {
        fail(i, error);
        for (const int needed : with_ancestors(job_.stages, i)) {
          if (nodes_[needed].state == State::held) nodes_[needed].state = State::failed;
        }
      }
    }
    for (Node& node : nodes_) {
      if (node.state == State::held) node.state = State::waiting;
    }
  }

  void emit(Event event) {
    event.text = printable(event.text);
    const std::scoped_lock lock(sink_mutex_);
    sink_(event);
  }

  /// A stage to run, or -1 when none is left.
  int claim() {
    std::unique_lock lock(mutex_);
    for (;; changed_.wait(lock)) {
      bool any_waiting = false;
      for (int i = 0; i < std::ssize(nodes_); ++i) {
        Node& node = nodes_[i];
        if (node.state != State::waiting) continue;
        const auto sources_in = [&](State state) {
          return std::count_if(node.sources.begin(), node.sources.end(),
                               [&](int s) { return nodes_[s].state == state; });
        };
        if (sources_in(State::failed) > 0) {
          node.state = State::failed;
        } else if (free_lanes_ > 0 && sources_in(State::available) == std::ssize(node.sources)) {
          --free_lanes_;
          node.state = State::running;
          return i;
        }
        any_waiting = any_waiting || node.state == State::waiting;
      }
      if (!any_waiting) return -1;
    }
  }

  void leave_lane(int i, State state) {
    const std::scoped_lock lock(mutex_);
    if (nodes_[i].state == State::running) ++free_lanes_;
    nodes_[i].state = state;
    changed_.notify_all();
  }

  void work() {
    for (int i = claim(); i >= 0; i = claim()) {
      try {
        const Record record = compute(i, plan_.reasons[i]);
        keep_for_users(i, record);
        leave_lane(i, State::available);
        store(i, record);
      } catch (const std::exception& error) {
        fail(i, error);
      }
    }
  }

  void fail(int i, const std::exception& error) {
    const std::string input = printable(job_.input.string());
    Event failure = failure_event(i, error);
    if (!failure.text.starts_with(input))
      failure.text = fmt::format("{}: stage \"{}\": {}", input, job_.stages[i].name, failure.text);
    emit(failure);
    leave_lane(i, State::failed);
    const std::scoped_lock lock(mutex_);
    if (first_failed_ <= i) return;
    first_failed_ = i;
    result_.error = failure.text;
    result_.exception = std::current_exception();
  }

  /// Holds a computed result in memory for the stages that wait for it, if there are any.
  void keep_for_users(int i, const Record& record) {
    Node& node = nodes_[i];
    const std::scoped_lock lock(node.loading);
    if (node.users > 0) node.record = record;
  }

  /// Hands the result of stage `i` to one of its users. After the last of them it is dropped, to free its memory.
  Record take(int i) {
    Node& node = nodes_[i];
    const std::scoped_lock lock(node.loading);
    if (!node.record) node.record = read_or_compute_again(i);
    Record record = *node.record;
    // The count can pass zero: a stage that is computed again was not planned as a user of its sources.
    --node.users;
    if (node.users <= 0) node.record.reset();
    return record;
  }

  /// The plan trusted the file by its seal, so damage can still show when its arrays are read.
  Record read_or_compute_again(int i) {
    try {
      Record stored = read_record(job_.file_of(i));
      if (stored.text("key") != plan_.identities[i].key) throw InputError("its file was replaced");
      return stored;
    } catch (const MemoryError&) {
      throw;
    } catch (const InputError& damage) {
      emit({Event::Kind::warning, i, fmt::format("{}; computing it again", damage.what())});
    }
    Record record = compute(i, "its file is damaged");
    store(i, record);
    return record;
  }

  Record compute(int i, const std::string& reason) {
    const Stage& stage = job_.stages[i];
    StageContext context;
    context.parameters = stage.parameters;
    context.job = job_.name;
    context.job_input = job_.input;
    context.stem = job_.folder / stage.name;
    context.stored = !job_.folder.empty();
    context.is_spared = [this](const Path& path) {
      return plan_.claims.is_claimed(path) || (plan_.batch_claims != nullptr && plan_.batch_claims->is_claimed(path));
    };
    for (const int source : nodes_[i].sources) {
      context.inputs.push_back(take(source));
      context.inputs.back().set_text("stage", job_.stages[source].name);
    }
    context.progress = [this, i](double share) { emit({Event::Kind::advanced, i, "", 0, share}); };
    context.config_folder = job_.config.parent_path();
    context.log = [this, i](const std::string& line) { emit({Event::Kind::printed, i, line}); };
    emit({Event::Kind::started, i, reason});
    const auto start = std::chrono::steady_clock::now();
    Record record = stage.type->run(context);
    record.set_metric("seconds", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
                      "Time to compute this stage, without reading and writing stage files");
    if (context.stored && files_have_changed(job_, plan_, i))
      throw Error("a file that it reads keeps changing, so its result is not stored; run again once that is done");
    for (const std::string& note : context.notes) emit({Event::Kind::note, i, note});
    for (const std::string& warning : context.warnings) emit({Event::Kind::warning, i, warning});
    describe_origin(record, job_, plan_, i, context);
    // Before the stages that come first have spent their time.
    if (stage.inputs.empty()) require_job_fits(job_, plan_.reasons, record.metric("faces").value_or(0));
    return record;
  }

  void store(int i, const Record& record) {
    if (!job_.folder.empty()) {
      write_record(job_.file_of(i), record);
      start_flush(job_.file_of(i));  // The disk then works while the next stages do.
    }
    if (const std::scoped_lock lock(mutex_); job_.folder.empty()) {
      result_.certificate &= get_certificate(record);
      if (i + 1 == std::ssize(nodes_)) result_.last = record;
    }
    emit({Event::Kind::computed, i, key_figures(*job_.stages[i].type, record), record.metric("seconds").value_or(0)});
  }

  const Job& job_;
  const Plan& plan_;
  const EventSink& sink_;
  std::mutex sink_mutex_;
  /// Guards the states, the lanes and the error.
  std::mutex mutex_;
  std::condition_variable changed_;
  int free_lanes_;
  std::vector<Node> nodes_;
  /// The earliest stage's error is the job's, as a stage's file is still being written while later ones run and fail.
  int first_failed_ = std::numeric_limits<int>::max();
  JobResult result_;
};

}  // namespace

JobResult run_job(const Job& job, const Plan& plan, int lanes, const EventSink& sink) {
  return JobRunner(job, plan, lanes, sink).run();
}

std::string key_figures(const StageType& type, const Record& record) {
  const std::map<std::string, Dataset> metrics = record.metrics();
  Words figures;
  for (const std::string& name : type.headline) {
    if (metrics.contains(name)) figures.push_back(fmt::format("{} {}", name, format_metric(metrics.at(name))));
  }
  return fmt::format("{}", fmt::join(figures, ", "));
}

}  // namespace subfield
