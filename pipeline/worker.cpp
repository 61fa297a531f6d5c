#include "subfield/pipeline/worker.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <cstring>
#include <fstream>
#include <sstream>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/folder_lock.h"
#include "subfield/pipeline/job_runner.h"
#include "subfield/pipeline/stored_results.h"

namespace subfield {
namespace {

/// What a worker sends last. Every other line is an event.
constexpr std::string_view success_line = "success";

void send_line(int pipe, std::string_view text) {
  const std::string line = fmt::format("{}\n", text);
  for (std::string_view rest = line; !rest.empty();) {
    const ssize_t written = write(pipe, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) return;
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void send_event(int pipe, const Event& event) {
  send_line(pipe, fmt::format("{} {} {} {} {:d} {}", static_cast<int>(event.kind), event.stage, event.seconds,
                              event.share, event.out_of_memory, event.text));
}

Event parse_event(const std::string& line) {
  Event event;
  int kind = 0;
  std::istringstream fields(line);
  std::getline((fields >> kind >> event.stage >> event.seconds >> event.share >> event.out_of_memory).ignore(),
               event.text);
  event.kind = static_cast<Event::Kind>(kind);
  return event;
}

/// Runs what the plan has left to do, once all that can be reused is. Returns whether that has succeeded.
bool carry_out(const JobList& jobs, const Job& job, Plan& plan, const RunOptions& options, int lanes,
               const EventSink& sink) {
  refresh_plan(plan, job, options);
  write_status(job.folder, status_of(job, plan, "unfinished"));
  for (int i = 0; i < std::ssize(job.stages); ++i) {
    const bool is_outdated = follows_running_program(job, plan, i);
    if (is_outdated) std::filesystem::remove(job.file_of(i));
    const bool may_be_shared = !job.stages[i].type->writes_files && !options.forces(job.stages[i]) && !is_outdated;
    if (!plan.reasons[i].empty() && may_be_shared &&
        copy_from_relative(job, i, plan.identities[i].key, jobs.relatives(job, i)))
      plan.reasons[i].clear();
    if (plan.selected[i] && plan.reasons[i].empty()) sink({Event::Kind::reused, i, ""});
  }
  if (!run_job(job, plan, lanes, sink).error.empty()) return false;
  record_success(job, plan);
  return true;
}

/// Whether the job has succeeded. If not, the sink has been told why. A stage whose file is edited under it fails, and
/// the job is then planned anew.
bool work_on(const JobList& jobs, const Job& job, Plan plan, const RunOptions& options, Worker::Share share,
             const EventSink& sink) {
  constexpr int most_plans = 3;
  limit_threads(share.threads);
  create_folder(job.folder);
  const FolderLock lock(job.folder);
  if (!lock.warning().empty()) sink({Event::Kind::warning, 0, printable(lock.warning())});
  remove_abandoned_files(job.folder);
  for (int plans = 1;; ++plans) {
    bool is_outdated = false;
    const auto pass_on = [&](const Event& event) {
      if (event.kind != Event::Kind::failed || plans == most_plans || !files_have_changed(job, plan, event.stage))
        return sink(event);
      is_outdated = true;
      sink({Event::Kind::note, event.stage, "a file that it reads has changed meanwhile; starting again with that"});
    };
    if (carry_out(jobs, job, plan, options, share.lanes, pass_on)) return true;
    if (!is_outdated) return false;
    const FileClaims* batch_claims = plan.batch_claims;
    plan = make_plan(job, options);
    plan.batch_claims = batch_claims;
  }
}

}  // namespace

Worker::Worker(const JobList& jobs, Job job, Plan plan, const RunOptions& options, Share share)
    : job_(std::move(job)), plan_(std::move(plan)) {
  std::array<int, 2> ends{};
  const pid_t parent = getpid();
  std::fflush(nullptr);
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw Error(fmt::format("a process for the job cannot be started: {}", std::strerror(errno)));
  process_ = fork();
  if (process_ != 0) {
    const int cause = errno;
    close(ends[1]);
    pipe_ = ends[0];
    if (process_ > 0) return;
    close(pipe_);
    throw Error(fmt::format("a process for the job cannot be started: {}", std::strerror(cause)));
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  std::signal(SIGINT, SIG_IGN);  // Ctrl-C reaches the whole group, and the parent answers it.
  std::signal(SIGTERM, SIG_DFL);
  // When memory runs out, the kernel is to take a worker before the parent.
  std::ofstream("/proc/self/oom_score_adj") << 500;
  try {
    if (work_on(jobs, job_, plan_, options, share, [&](const Event& event) { send_event(ends[1], event); }))
      send_line(ends[1], success_line);
  } catch (const std::exception& error) {
    send_event(ends[1], failure_event(0, error));
  }
  _exit(0);
}

Worker::~Worker() {
  if (process_ > 0) {
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }
  close(pipe_);
  remove_abandoned_files(job_.folder);
}

double Worker::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Worker::has_yet_to_store(int stage, const std::string& key) const {
  return !plan_.reasons[stage].empty() && plan_.identities[stage].key == key && !job_.stages[stage].type->writes_files;
}

void Worker::stop(const std::string& cause) {
  if (error_.empty()) error_ = printable(fmt::format("{}: {}{}", job_.input.string(), current_stage_, cause));
  if (process_ > 0) kill(process_, SIGKILL);
}

bool Worker::read_events(const EventSink& sink) {
  std::array<char, 4096> buffer{};
  const ssize_t count = read(pipe_, buffer.data(), buffer.size());
  if (count < 0 && errno == EINTR) return true;
  if (count <= 0) {
    reap();
    return false;
  }
  received_.append(buffer.data(), count);
  for (std::size_t end = received_.find('\n'); end != std::string::npos; end = received_.find('\n')) {
    const std::string line = received_.substr(0, end);
    received_.erase(0, end + 1);
    if (line == success_line) {
      has_succeeded_ = true;
      continue;
    }
    const Event event = parse_event(line);
    take_event(event);
    sink(event);
  }
  return true;
}

void Worker::take_event(const Event& event) {
  if (event.kind == Event::Kind::started)
    current_stage_ = fmt::format("stage \"{}\": ", job_.stages.at(event.stage).name);
  if (event.kind == Event::Kind::computed || event.kind == Event::Kind::reused) plan_.reasons.at(event.stage).clear();
  if (event.kind == Event::Kind::failed && (error_.empty() || event.stage < failed_stage_)) {
    error_ = event.text;
    failed_stage_ = event.stage;
  }
  out_of_memory_ = out_of_memory_ || event.out_of_memory;
}

void Worker::reap() {
  int status = 0;
  while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = -1;
  if (has_succeeded_ || !error_.empty()) return;
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) {
    out_of_memory_ = true;
    stop("its process was killed, as the system does when memory runs out");
  } else if (WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM) {
    stop("its process was terminated");
  } else if (WIFSIGNALED(status)) {
    // Some libraries crash when they are refused memory.
    out_of_memory_ = std::isfinite(reservation_limit());
    stop(fmt::format("its process crashed with signal {} ({}){}", WTERMSIG(status), strsignal(WTERMSIG(status)),
                     out_of_memory_ ? ", perhaps at the limit on its memory" : ""));
  } else {
    stop(fmt::format("a library ended its process with status {}, before it was done", WEXITSTATUS(status)));
  }
}

}  // namespace subfield
