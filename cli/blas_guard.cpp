// A threaded OpenBLAS reserves a workspace for each core while it is loaded, before main. Under `ulimit -v` it then
// ends the process, or tries again without end. We never use its threads, so we step in before any library starts.

#include <cmath>
#include <cstdio>
#include <set>
#include <string_view>
#include <vector>

#include <sys/auxv.h>
#include <unistd.h>

#include "command.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/blas.h"

namespace subfield {
namespace {

bool sets_blas_threads(std::string_view setting) {
  return setting.starts_with("OPENBLAS_NUM_THREADS=") || setting.starts_with("OMP_NUM_THREADS=");
}

/// The C library has yet to take over the environment, and would undo a `setenv`. So this starts the program again,
/// unless it has the settings already.
void restart_with_one_blas_thread(char** arguments, char** environment) {
  std::vector<const char*> settings{"OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1"};
  std::set<std::string_view> missing(settings.begin(), settings.end());
  for (char** setting = environment; *setting != nullptr; ++setting) {
    missing.erase(*setting);
    if (!sets_blas_threads(*setting)) settings.push_back(*setting);
  }
  if (missing.empty()) return;
  settings.push_back(nullptr);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the system gives the program's path as a number
  const auto* program = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  execve(program, arguments, const_cast<char**>(settings.data()));
}

void guard_loading_of_blas(int /*count*/, char** arguments, char** environment) {
  if (blas_threading() == BlasThreading::none || !std::isfinite(reservation_limit())) return;
  restart_with_one_blas_thread(arguments, environment);
  // This kind reserves for its first thread at once.
  if (blas_threading() != BlasThreading::openmp || has_room_for_blas_workspace()) return;
  std::fputs("error: the limit on memory (ulimit -v or -d) leaves no room for the workspace of OpenBLAS\n", stderr);
  _exit(exit_status::failed);
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_any_library = &guard_loading_of_blas;

}  // namespace
}  // namespace subfield
