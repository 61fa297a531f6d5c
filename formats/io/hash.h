#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "subfield/formats/io/files.h"

namespace subfield {

/// XXH3-128, as 32 hexadecimal digits.
std::string hash_text(std::string_view text);

/// The same, of a file or of `size` bytes of it.
std::string hash_file(const Path& path, std::uint64_t offset = 0, std::uint64_t size = UINT64_MAX);

}  // namespace subfield
