#include "subfield/pipeline/progress.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "subfield/formats/io/text.h"
#include "subfield/pipeline/job_size.h"
#include "subfield/pipeline/table.h"

namespace subfield {
namespace {

constexpr const char* clear_line = "\r\033[K";

std::string clock_time(double seconds) {
  return fmt::format("{}:{:02}", static_cast<long>(seconds) / 60, static_cast<long>(seconds) % 60);
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string describe_event(const Job& job, const Event& event) {
  const std::string& stage = job.stages[event.stage].name;
  switch (event.kind) {
    case Event::Kind::started:
      return fmt::format("{}: started, as {}", stage, event.text);
    case Event::Kind::computed:
      return fmt::format("{}: computed in {:.3f} s", stage, event.seconds);
    case Event::Kind::reused:
      return fmt::format("{}: reused", stage);
    case Event::Kind::note:
      return fmt::format("{}: {}", stage, event.text);
    case Event::Kind::warning:
      return fmt::format("{}: warning: {}", stage, event.text);
    case Event::Kind::printed:
      return fmt::format("{}> {}", stage, event.text);
    case Event::Kind::advanced:
      return "";  // Only the bar shows it.
    case Event::Kind::failed:
      break;
  }
  return fmt::format("{}: failed", stage);
}

Progress::Progress(int jobs, bool quiet)
    : jobs_(jobs), quiet_(quiet), terminal_(!quiet && isatty(STDERR_FILENO) != 0) {}

void Progress::print_line(const std::string& line) {
  std::fputs(fmt::format("{}{}\n", terminal_ ? clear_line : "", printable(line)).c_str(), stderr);
  tick();
}

void Progress::tell(const std::string& line) {
  if (!quiet_) print_line(line);
}

void Progress::Activity::add(const Job& job, const Event& event) {
  if (weights.empty()) {
    weights = shares_of_work(job);
    stages_done.assign(weights.size(), 0);
  }
  if (event.kind == Event::Kind::started) stage = job.stages[event.stage].name;
  if (event.kind == Event::Kind::advanced) stages_done[event.stage] = event.share;
  if (event.kind == Event::Kind::computed || event.kind == Event::Kind::reused) stages_done[event.stage] = 1;
}

double Progress::Activity::share() const {
  return std::inner_product(weights.begin(), weights.end(), stages_done.begin(), 0.0);
}

void Progress::add(const Job& job, const Event& event) {
  using Kind = Event::Kind;
  const Stage& stage = job.stages[event.stage];
  Row& row =
      rows_.try_emplace({is_detailed() ? job.name : "", event.stage, stage.name}, Row{stage.type->name}).first->second;
  row.computed += int{event.kind == Kind::computed};
  row.reused += int{event.kind == Kind::reused};
  row.failed += int{event.kind == Kind::failed};
  row.seconds += event.seconds;
  if (event.kind == Kind::computed || event.kind == Kind::reused) row.figures = event.text;
  active_[job.name].add(job, event);
  const bool told = event.kind == Kind::note || (!terminal_ && is_detailed() && event.kind == Kind::computed);
  if (event.kind == Kind::warning || (told && !quiet_)) print_line(job.name + ": " + describe_event(job, event));
}

void Progress::end_job(const Job& job, const std::string& error) {
  const bool worked = !active_[job.name].stage.empty();
  active_.erase(job.name);
  ++ended_;
  idle_ += int{!worked};
  if (!error.empty()) failures_.push_back(jobs_ > 1 ? printable(fmt::format("job {}: {}", job.name, error)) : error);
  if (terminal_ || jobs_ <= 1) return;
  const char* success = worked ? "done" : "up to date";
  tell(fmt::format("[{}/{}] {}: {}", ended_, jobs_, job.name, error.empty() ? success : "failed"));
}

void Progress::tick() {
  constexpr int bar_width = 24;
  if (!terminal_) return;
  double done = ended_;
  std::string doing;
  for (const auto& [job, activity] : active_) {
    done += std::min(activity.share(), 1.0);
    if (!activity.stage.empty()) doing += fmt::format("  {}: {}", job, activity.stage);
  }
  const double elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  const std::string left = done > idle_ ? clock_time(elapsed * (jobs_ - done) / (done - idle_)) : "?";
  const std::string bar(static_cast<std::size_t>(bar_width * done / std::max(jobs_, 1)), '#');
  const std::string line = fmt::format("[{:.<{}}] {}/{}  {} elapsed, {} left{}", bar, bar_width, ended_, jobs_,
                                       clock_time(elapsed), left, doing);
  std::fputs((clear_line + valid_utf8(printable(line).substr(0, terminal_columns() - 1))).c_str(), stderr);
}

void Progress::print_table() const {
  std::vector<Words> table{is_detailed() ? Words{"job", "stage", "type", "status", "seconds", "figures"}
                                         : Words{"stage", "type", "computed", "reused", "failed", "seconds"}};
  for (const auto& [place, row] : rows_) {
    const std::string seconds = fmt::format("{:.3f}", row.seconds);
    const char* status = row.failed > 0     ? "failed"
                         : row.computed > 0 ? "computed"
                         : row.reused > 0   ? "reused"
                                            : "stopped";
    table.push_back(is_detailed() ? Words{printable(std::get<0>(place)), std::get<2>(place), row.type, status,
                                          row.computed > 0 ? seconds : "", row.figures}
                                  : Words{std::get<2>(place), row.type, std::to_string(row.computed),
                                          std::to_string(row.reused), std::to_string(row.failed), seconds});
  }
  if (jobs_ == 1) {
    for (Words& row : table) row.erase(row.begin());
  }
  std::fputs(format_table(table).c_str(), stdout);
  std::fflush(stdout);
}

int Progress::finish() {
  if (std::exchange(terminal_, false)) std::fputs(clear_line, stderr);
  if (!quiet_ && !rows_.empty() && (jobs_ > 1 || failures_.empty())) print_table();
  if (jobs_ > 1 && !failures_.empty()) print_line(fmt::format("{} of {} jobs failed:", failures_.size(), jobs_));
  std::sort(failures_.begin(), failures_.end());
  for (const std::string& failure : failures_) print_line("error: " + failure);
  return static_cast<int>(failures_.size());
}

}  // namespace subfield
