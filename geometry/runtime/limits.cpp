#include "subfield/geometry/runtime/limits.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "subfield/geometry/error.h"

namespace subfield {

double reservation_limit() {
  double limit = std::numeric_limits<double>::infinity();
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit set{}; getrlimit(resource, &set) == 0 && set.rlim_cur != RLIM_INFINITY)
      limit = std::min(limit, static_cast<double>(set.rlim_cur));
  }
  return limit;
}

bool can_reserve(std::size_t bytes) {
  void* trial = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

double cgroup_memory_limit(const std::filesystem::path& membership, const std::filesystem::path& mount) {
  double limit = std::numeric_limits<double>::infinity();
  std::ifstream lines(membership);
  for (std::string id, controllers, group;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, group);) {
    // Version 2 has one tree and names no controller; version 1 has a tree for each.
    if (!controllers.empty() && controllers != "memory") continue;
    const char* file = controllers.empty() ? "memory.max" : "memory.limit_in_bytes";
    std::filesystem::path folder = mount / controllers;
    for (const std::filesystem::path& step : std::filesystem::path(group)) {
      folder /= step.relative_path();
      if (double bytes = 0; std::ifstream(folder / file) >> bytes) limit = std::min(limit, bytes);
    }
  }
  return limit;
}

double memory_limit() {
  static const double cgroup = cgroup_memory_limit("/proc/self/cgroup", "/sys/fs/cgroup");
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min({physical, cgroup, reservation_limit()});
}

double memory_for_data() {
  constexpr double reserved = 340e6;
  const double address_space = reservation_limit();
  // Small jobs reserve less, so they are given the benefit of the doubt.
  return std::min(memory_limit(), std::max(address_space - reserved, address_space / 4));
}

std::string format_bytes(double bytes) {
  for (const char* unit : {"B", "kB", "MB", "GB"}) {
    if (bytes < 1000) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.1f} TB", bytes);
}

void require_memory(double bytes, const std::string& what, const std::string& advice) {
  if (bytes <= memory_limit()) return;
  throw MemoryError(fmt::format("{} would need about {} of memory, and there is {}{}{}", what, format_bytes(bytes),
                                format_bytes(memory_limit()), advice.empty() ? "" : "; ", advice));
}

void require_subdivision_fits(double faces, int levels, double bytes_per_face) {
  if (levels < 0) throw InputError(fmt::format("levels is {}; it cannot be negative", levels));
  const double fine = faces * std::pow(4.0, levels);
  if (fine <= max_faces && fine * bytes_per_face <= memory_limit()) return;
  const std::string cause = fmt::format(
      "{} levels on {:.0f} faces would make {:.0f} faces and need about {} of memory (the limits are {} faces and {}); "
      "use fewer levels or a coarser cage",
      levels, faces, fine, format_bytes(fine * bytes_per_face), max_faces, format_bytes(memory_limit()));
  if (fine > max_faces) throw InputError(cause);
  throw MemoryError(cause);
}

}  // namespace subfield
