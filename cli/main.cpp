#include <csignal>
#include <cstring>

#include <fcntl.h>
#include <fmt/format.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include "command.h"
#include "subfield/formats/version.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/pipeline/table.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

std::string overview() {
  std::vector<Words> rows;
  for (const Command& command : commands()) rows.push_back({"", command.name, command.summary});
  return fmt::format(
      "Usage: subfield COMMAND [arguments]\n\nDirectional fields and seamless parameterizations on subdivision "
      "surfaces.\n\nCommands:\n{}\n"
      "`subfield COMMAND --help` describes one, and `subfield --version` prints the version.\n"
      "Exit status: 0 done; 1 an input or a stage failed; 2 bad usage or config; 3 written, but not certified.\n",
      format_table(rows));
}

int dispatch(const Words& words) {
  if (words.empty()) {
    std::fputs(overview().c_str(), stderr);
    return exit_status::bad_usage;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help" || words[0] == "--version") {
    print(words[0] == "--version" ? fmt::format("subfield {}\n", software_version()) : overview());
    return exit_status::done;
  }
  Words names;
  for (const Command& command : commands()) {
    names.push_back(command.name);
    if (command.name != words[0]) continue;
    const Arguments arguments = command.parse({words.begin() + 1, words.end()});
    if (!arguments.has("help")) return command.run(arguments);
    print(command.help());
    return exit_status::done;
  }
  throw UsageError(fmt::format("there is no command \"{}\"{}", words[0], suggestion(words[0], names)));
}

void clean_up_and_die(int signal) {
  remove_own_temporary_files();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// A launcher may have closed the standard streams. The next file that is opened would then take the number of one, and
/// get our messages written into it. Writing to these stand-ins fails, as it would have.
void occupy_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

/// The files of a time series are all open until the last is written.
void allow_most_open_files() {
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

void tune_allocator() {
  // Solvers free and allocate the same megabytes at every step. Keeping them spares a page fault for each 4 kB.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  // A heap for each thread reserves 64 MB at least.
  constexpr double ample_address_space = 4e9;
  if (reservation_limit() < ample_address_space) mallopt(M_ARENA_MAX, 1);
}

}  // namespace
}  // namespace subfield

int main(int argc, char** argv) {
  using namespace subfield;
  occupy_standard_streams();
  allow_most_open_files();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const bool under_nohup = std::signal(signal, clean_up_and_die) == SIG_IGN && signal == SIGHUP;
    if (under_nohup) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit is then an error like a full disk.
  tune_allocator();
  try {
    const int status = dispatch({argv + 1, argv + argc});
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw Error(fmt::format("the output cannot be written: {}", std::strerror(errno)));
    return status;
  } catch (const UsageError& error) {
    tell(fmt::format("error: {}", error.what()));
    return exit_status::bad_usage;
  } catch (const std::bad_alloc&) {
    tell("error: out of memory");
  } catch (const std::exception& error) {
    tell(fmt::format("error: {}", error.what()));
  }
  return exit_status::failed;
}
