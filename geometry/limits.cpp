#include "subfield/geometry/limits.h"

#include <algorithm>
#include <cmath>
#include <fstream>

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include "subfield/geometry/error.h"

namespace subfield {

double memory_limit() {
  double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (double cgroup = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> cgroup) limit = std::min(limit, cgroup);
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0) limit = std::min(limit, static_cast<double>(space.rlim_cur));
  return limit;
}

std::string format_bytes(double bytes) {
  for (const char* unit : {"B", "kB", "MB", "GB"}) {
    if (bytes < 1000) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.1f} TB", bytes);
}

void require_memory(double bytes, const std::string& what) {
  if (bytes <= memory_limit()) return;
  throw InputError(fmt::format("{} would need about {} of memory, and there is {}", what, format_bytes(bytes),
                               format_bytes(memory_limit())));
}

void require_subdivision_fits(double faces, int levels, double bytes_per_face) {
  if (levels < 0) throw InputError(fmt::format("levels is {}; it cannot be negative", levels));
  const double fine = faces * std::pow(4.0, levels);
  if (fine <= max_faces && fine * bytes_per_face <= memory_limit()) return;
  throw InputError(fmt::format(
      "{} levels on {:.0f} faces would make {:.0f} faces and need about {} of memory (the limits are {} faces and {}); "
      "use fewer levels or a coarser cage",
      levels, faces, fine, format_bytes(fine * bytes_per_face), max_faces, format_bytes(memory_limit())));
}

}  // namespace subfield
