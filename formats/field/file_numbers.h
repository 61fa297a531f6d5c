#pragma once

#include <fmt/format.h>

#include "subfield/formats/io/files.h"
#include "subfield/geometry/error.h"

/// For rows that speak of the user's mesh file by its numbers.
namespace subfield {

[[noreturn]] inline void fail_at(const Path& path, std::int64_t line, const std::string& cause) {
  throw InputError(fmt::format("{}:{}: {}", path.string(), line, cause));
}

/// Where the file's element `i` is in the mesh.
inline int mapped(const std::vector<int>& to_mesh, int i, const char* kind, const Path& path, std::int64_t line) {
  if (i >= std::ssize(to_mesh))
    fail_at(path, line,
            fmt::format("there is no {} {}: the mesh file has {}, counted from 0", kind, i, to_mesh.size()));
  if (to_mesh[i] < 0)
    fail_at(path, line, fmt::format("{} {} is not part of the surface: the import dropped it", kind, i));
  return to_mesh[i];
}

}  // namespace subfield
