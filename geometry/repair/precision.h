#pragma once

#include "subfield/geometry/repair/triangle_soup.h"

namespace subfield {

/// How far apart two copies of one point may lie, after the rounding that the soup's coordinates show: to single
/// precision, or to some decimal digits. It is read from the numbers, so it does not depend on the file's format.
double rounding_of(const TriangleSoup& soup);

}  // namespace subfield
