#pragma once

#include <cstdint>
#include <string>

#include <zlib.h>

namespace subfield {

inline std::string big_endian(std::uint32_t number) {
  return {static_cast<char>(number >> 24U), static_cast<char>(number >> 16U), static_cast<char>(number >> 8U),
          static_cast<char>(number)};
}

/// With its length and its checksum.
inline std::string png_chunk(const char* type, const std::string& content) {
  const std::string checked = type + content;
  return big_endian(content.size()) + checked +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(checked.data()), checked.size()));
}

}  // namespace subfield
