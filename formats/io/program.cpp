#include "subfield/formats/io/program.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/interruption.h"

namespace subfield {
namespace {

class Pipe {
 public:
  Pipe() {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0)
      throw Error(fmt::format("a program cannot be started: {}", std::strerror(errno)));
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    for (const int end : ends_) close(end);
  }

  int out() const { return ends_[0]; }
  int in() const { return ends_[1]; }

 private:
  std::array<int, 2> ends_{};
};

/// A group of processes that cannot outlive this one, not even if that is killed. Its leader waits for the end of a
/// pipe that only this process has open, and then kills the group.
class ProcessGroup {
 public:
  ProcessGroup() : leader_(fork()) {
    if (leader_ < 0) throw Error(fmt::format("a program cannot be started: {}", std::strerror(errno)));
    setpgid(leader_, leader_);
    if (leader_ > 0) return;
    dup2(lifeline_.out(), STDIN_FILENO);
    closefrom(STDOUT_FILENO);
    for (char unused = 0; read(STDIN_FILENO, &unused, 1) < 0 && errno == EINTR;) {
    }
    kill(-getpid(), SIGKILL);
    _exit(0);
  }
  ProcessGroup(const ProcessGroup&) = delete;
  ProcessGroup& operator=(const ProcessGroup&) = delete;
  ~ProcessGroup() {
    kill(-leader_, SIGKILL);
    while (waitpid(-leader_, nullptr, 0) > 0) {
    }
  }

  pid_t id() const { return leader_; }

 private:
  Pipe lifeline_;
  pid_t leader_;
};

pid_t spawn(std::vector<std::string> command, const Path& folder, int output, const ProcessGroup& group) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) posix_spawn_file_actions_adddup2(&actions, output, stream);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setpgroup(&attributes, group.id());
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);

  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  pid_t process = 0;
  const int failure = posix_spawnp(&process, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (failure == 0) return process;
  const bool is_beside =
      failure == ENOENT && command[0].find('/') == std::string::npos && identity_of(folder / command[0]);
  throw Error(fmt::format("the program \"{}\" cannot be started: {}{}", command[0], std::strerror(failure),
                          is_beside ? fmt::format("; one in the config's folder is \"./{}\"", command[0]) : ""));
}

/// Cuts what a program prints into lines.
class LineReader {
 public:
  LineReader(int pipe, const std::function<void(const std::string&)>& log) : pipe_(pipe), log_(log) {}

  /// False if nothing has come within this time.
  bool read_some(int milliseconds) {
    constexpr std::size_t longest_line = 4096;
    std::array<char, 1 << 16> buffer{};
    pollfd waited{pipe_, POLLIN, 0};
    const ssize_t count = poll(&waited, 1, milliseconds) > 0 ? read(pipe_, buffer.data(), buffer.size()) : 0;
    for (ssize_t i = 0; i < count; ++i) {
      const bool ends_line = buffer[i] == '\n' || buffer[i] == '\r';
      if (!ends_line) line_ += buffer[i];
      if (ends_line || line_.size() >= longest_line) end_line();
    }
    return count > 0;
  }

  void end_line() {
    const std::string line = std::exchange(line_, {});
    if (trimmed(line).empty()) return;
    last_line_ = trimmed(line);
    log_(line);
  }

  const std::string& last_line() const { return last_line_; }

 private:
  int pipe_;
  const std::function<void(const std::string&)>& log_;
  std::string line_;
  std::string last_line_;
};

}  // namespace

void run_program(const std::vector<std::string>& command, const Path& folder,
                 const std::function<void(const std::string&)>& log) {
  constexpr int patience_ms = 5;
  constexpr int most_last_reads = 16;  // A pipe holds no more than that.
  const Pipe output;
  LineReader reader(output.out(), log);
  int status = 0;
  {
    // The pipe need not end with the program, as another that it has started may hold it.
    const ProcessGroup group;
    const pid_t process = spawn(command, folder, output.in(), group);
    while (waitpid(process, &status, WNOHANG) == 0) {
      check_interruption();
      reader.read_some(patience_ms);
    }
  }
  for (int i = 0; i < most_last_reads && reader.read_some(0); ++i) {
  }
  reader.end_line();
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) return;
  const std::string end =
      WIFEXITED(status) ? fmt::format("exited with the status {}", WEXITSTATUS(status))
                        : fmt::format("crashed with signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
  throw Error(fmt::format("the program \"{}\" {}{}{}", command[0], end,
                          reader.last_line().empty() ? "" : ", after it printed: ", reader.last_line()));
}

}  // namespace subfield
