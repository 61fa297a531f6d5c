#pragma once

#include <chrono>

#include "subfield/pipeline/event.h"
#include "subfield/pipeline/job.h"

namespace subfield {

/// Tells of a run on stderr, as a bar on a terminal and as plain lines elsewhere, and ends it with a table on stdout.
class Progress {
 public:
  /// If `quiet`, only warnings and errors are told.
  Progress(int jobs, bool quiet);

  void add(const Job& job, const Event& event);
  void end_job(const Job& job, const std::string& error);
  void tell(const std::string& line);
  /// Even if it is quiet.
  void warn(const std::string& line) { print_line("warning: " + line); }
  /// Redraws the bar.
  void tick();
  /// The table, then the failures. Returns their number.
  int finish();

  /// Whether the table has a row for each stage of each job, and so shows key figures.
  bool is_detailed() const { return jobs_ <= most_detailed_jobs; }

 private:
  static constexpr int most_detailed_jobs = 4;

  struct Row {
    std::string type;
    int computed = 0;
    int reused = 0;
    int failed = 0;
    double seconds = 0;
    std::string figures = {};
  };
  struct Activity {
    void add(const Job& job, const Event& event);
    /// Of the job's work, that is done.
    double share() const;

    std::string stage;
    /// Per stage: its share of the work, and how much of it is done.
    std::vector<double> weights;
    std::vector<double> stages_done;
  };

  void print_line(const std::string& line);
  void print_table() const;

  int jobs_;
  bool quiet_;
  bool terminal_;
  int ended_ = 0;
  /// Those that had nothing to compute, and so say nothing of the time left.
  int idle_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::map<std::string, Activity> active_;
  /// By job (if detailed), then by the stage's place and name.
  std::map<std::tuple<std::string, int, std::string>, Row> rows_;
  Words failures_;
};

/// An event as a line of a log.
std::string describe_event(const Job& job, const Event& event);

}  // namespace subfield
