#include "subfield/formats/io/hash.h"

#include <algorithm>
#include <fstream>
#include <memory>

#include <fmt/format.h>
#include <xxhash.h>

// An xxHash that was built for it has this twin, which takes the processor's widest instructions. Else it is null.
// NOLINTNEXTLINE(readability-identifier-naming): xxHash's name
extern "C" [[gnu::weak]] decltype(XXH3_128bits_update) XXH3_128bits_update_dispatch;

namespace subfield {
namespace {

std::string hexadecimal(XXH128_hash_t hash) { return fmt::format("{:016x}{:016x}", hash.high64, hash.low64); }

}  // namespace

std::string hash_text(std::string_view text) { return hexadecimal(XXH3_128bits(text.data(), text.size())); }

std::string hash_file(const Path& path, std::uint64_t offset, std::uint64_t size) {
  constexpr std::uint64_t block = 1 << 17;
  require_readable(path);
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
  XXH3_128bits_reset(state.get());
  const auto update = XXH3_128bits_update_dispatch != nullptr ? XXH3_128bits_update_dispatch : XXH3_128bits_update;
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(offset));
  std::string buffer(block, '\0');
  for (; file && size > 0; size -= file.gcount()) {
    file.read(buffer.data(), static_cast<std::streamsize>(std::min(size, block)));
    update(state.get(), buffer.data(), file.gcount());
  }
  return hexadecimal(XXH3_128bits_digest(state.get()));
}

}  // namespace subfield
