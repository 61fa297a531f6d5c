#pragma once

#include <cstdint>

#include "subfield/formats/io/files.h"

/// Any input may be packed with gzip, and then has `.gz` after its own extension.
namespace subfield {

inline constexpr std::uint64_t max_unpacked_bytes = 2'000'000'000;

bool is_gzipped(const Path& path);
/// The file's name without `.gz`.
Path unpacked_name(const Path& path);

/// The extension, in lower case, and the stem: ".obj" and "part" for part.obj and for part.OBJ.gz.
std::string format_of(const Path& path);
std::string stem_of(const Path& path);

/// The bytes of a file, unpacked. Throws InputError if it is damaged, or would unpack to more than `limit`.
std::string read_input(const Path& path, std::uint64_t limit = max_unpacked_bytes);

}  // namespace subfield
