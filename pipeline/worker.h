#pragma once

#include <chrono>

#include "subfield/pipeline/event.h"
#include "subfield/pipeline/plan.h"

namespace subfield {

/// One job in a process of its own, so that a crash or an exhausted memory ends that job alone, and its memory is
/// returned in full. The process dies with its parent, which must not have started any thread.
/// The job has succeeded only if the process says so; its exit status can get lost.
class Worker {
 public:
  struct Share {
    int threads = 1;
    int lanes = 1;
  };

  Worker(const JobList& jobs, Job job, Plan plan, const RunOptions& options, Share share);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  /// Kills the process if it still runs, and removes its temporary files.
  ~Worker();

  const Job& job() const { return job_; }
  const Plan& plan() const { return plan_; }
  /// Readable when there is news.
  int descriptor() const { return pipe_; }
  double seconds() const;
  /// Whether it is still to write the stage's file with this key, for the other jobs of its sweep to take.
  bool has_yet_to_store(int stage, const std::string& key) const;

  /// Passes on the events that have arrived. False once the process has ended.
  bool read_events(const EventSink& sink);
  void stop(const std::string& cause);
  /// After the end: why the job failed, or empty.
  const std::string& error() const { return error_; }
  bool ran_out_of_memory() const { return out_of_memory_; }

 private:
  void take_event(const Event& event);
  void reap();

  Job job_;
  Plan plan_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  int process_ = -1;
  int pipe_ = -1;
  std::string received_;
  std::string current_stage_;
  std::string error_;
  /// Whose error that is. The earliest stage's counts, though the write of its file may fail after a later stage has.
  int failed_stage_ = -1;
  bool out_of_memory_ = false;
  bool has_succeeded_ = false;
};

}  // namespace subfield
