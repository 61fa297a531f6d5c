#pragma once

#include <string>

#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// Along each side of the texture.
inline constexpr int checker_texture_squares = 8;

/// A side that covers the map with a couple of thousand squares.
double checker_square_size(const CornerUVs& uv);

std::string checker_texture_png();

}  // namespace subfield
