#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace subfield {

/// Halfedge numbers are 32-bit.
inline constexpr std::int64_t max_faces = 500'000'000;
inline constexpr int max_degree = 64;
inline constexpr int max_levels = 14;

/// The lesser of `ulimit -v` and `ulimit -d`, or infinite. Both count memory that is only reserved.
double reservation_limit();

/// Whether this much more could be reserved now.
bool can_reserve(std::size_t bytes);

/// The least limit of the cgroups that the file `membership` lists and of their ancestors, where a scheduler such as
/// Slurm sets it. Infinite if there is none.
double cgroup_memory_limit(const std::filesystem::path& membership, const std::filesystem::path& mount);

/// The bytes that this process may use: the least of physical memory, its cgroup's limit and its `ulimit`s.
double memory_limit();

/// What is left of that for arrays. A limit on the address space also counts what libraries and threads only reserve.
double memory_for_data();

/// "1.5 GB".
std::string format_bytes(double bytes);

/// Throws MemoryError, with the size and any `advice`, if `what` needs more than `memory_limit()`.
void require_memory(double bytes, const std::string& what, const std::string& advice = {});

/// Throws InputError if `levels` subdivisions of `faces` faces exceed `max_faces` or, at `bytes_per_face`, the memory.
void require_subdivision_fits(double faces, int levels, double bytes_per_face);

}  // namespace subfield
