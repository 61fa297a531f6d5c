#include "process.h"

#include <csignal>

#include <fcntl.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include "subfield/formats/io/files.h"
#include "subfield/geometry/runtime/limits.h"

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

void tune_allocator() {
  // Solvers free and allocate the same megabytes at every step. Keeping them spares a page fault for each 4 kB.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  // A heap for each thread reserves 64 MB at least.
  constexpr double ample_address_space = 4e9;
  if (reservation_limit() < ample_address_space) mallopt(M_ARENA_MAX, 1);
}

}  // namespace

void prepare_process() {
  occupy_standard_streams();
  allow_most_open_files();
  handle_signals();
  tune_allocator();
}

}  // namespace subfield
