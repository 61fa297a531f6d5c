#include "subfield/geometry/atlas/texture_size.h"

#include <bit>

#include <fmt/format.h>

#include "subfield/geometry/error.h"

namespace subfield {

PackedUVs packed_at_fitting_size(const TextureOptions& options, std::size_t charts,
                                 const std::function<std::optional<Buffer<Complex>>(int)>& pack) {
  const int asked = options.size.value_or(usual_texture_size);
  const auto refusal = [&](int size, const std::string& advice) {
    return InputError(fmt::format("a texture of {} texels cannot hold {} chart{} with a padding of {}; {}", size,
                                  charts, charts == 1 ? "" : "s", options.padding, advice));
  };
  for (int size = asked; size <= largest_texture_size; size = 2 * static_cast<int>(std::bit_floor(1U * size))) {
    std::optional<Buffer<Complex>> uv = pack(size);
    if (!uv) continue;
    if (options.size && size != asked) throw refusal(asked, fmt::format("a size of {} would do", size));
    return {std::move(*uv), size};
  }
  throw refusal(largest_texture_size, "that is the largest, so take less padding");
}

}  // namespace subfield
