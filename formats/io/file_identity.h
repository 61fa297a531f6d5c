#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "subfield/formats/io/files.h"

/// Which file a path means. Two paths that differ as text can mean one file.
namespace subfield {

/// A device and an inode.
using FileIdentity = std::pair<std::uint64_t, std::uint64_t>;

/// With links followed. Nothing if there is no such file.
std::optional<FileIdentity> identity_of(const Path& path);

/// Its identity, its size, and when it last changed, by a clock that no program can set. Empty if there is no such
/// file.
std::string stamp_of(const Path& path);

/// Where a file that is written to `path` lands: the path itself, or the end of its chain of symbolic links, which need
/// not exist. Throws an Error if the chain is a loop.
Path link_target(const Path& path);

/// The same as an absolute path without any link, `.` or `..`. Its folders need not exist either.
Path real_path(const Path& path);
/// Quicker, for a path that starts at a folder whose real path is known.
Path real_path(const Path& path, Path real_folder);

/// Whether both are one file, or would be once it is written.
bool is_same_file(const Path& a, const Path& b);

/// For two real paths.
bool lies_within(const Path& path, const Path& folder);

}  // namespace subfield
