#include "process.h"

#include <csignal>

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "heap.h"
#include "subfield/formats/io/files.h"

namespace subfield {
namespace {

void clean_up_and_die(int signal) {
  remove_own_temporary_files();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void handle_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const bool under_nohup = std::signal(signal, clean_up_and_die) == SIG_IGN && signal == SIGHUP;
    if (under_nohup) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit is then an error like a full disk.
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

}  // namespace

void prepare_process() {
  occupy_standard_streams();
  allow_most_open_files();
  handle_signals();
  prepare_heap();
}

}  // namespace subfield
