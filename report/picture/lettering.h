#pragma once

#include <string_view>

#include "subfield/report/picture/canvas.h"

namespace subfield {

/// Writes ASCII text on white, from the left end of the digits' middle line. `height` is that of a digit.
void add_text(Canvas& canvas, const Eigen::Vector2d& start, double height, std::string_view text);

}  // namespace subfield
