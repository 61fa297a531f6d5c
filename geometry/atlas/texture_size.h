#pragma once

#include <functional>
#include <optional>

#include "subfield/geometry/atlas/atlas.h"

namespace subfield {

struct PackedUVs {
  Buffer<Complex> uv;
  int texture_size = 0;
};

/// What `pack(size)` gives at the size of the options. It gives nothing for one that is too small. If that was asked
/// for, the InputError names a size that would do.
PackedUVs packed_at_fitting_size(const TextureOptions& options, std::size_t charts,
                                 const std::function<std::optional<Buffer<Complex>>(int)>& pack);

}  // namespace subfield
