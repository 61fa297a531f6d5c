#pragma once

#include <string_view>

#include "subfield/formats/picture/canvas.h"

namespace subfield {

/// Writes small letters, digits and the signs of numbers, from the left end of the digits' middle line. `height` is
/// that of a digit. The letters are strokes of our own, so that a picture needs no font and is the same everywhere.
void add_text(Canvas& canvas, const Eigen::Vector2d& start, double height, std::string_view text);

}  // namespace subfield
