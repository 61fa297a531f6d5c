#pragma once

#include "subfield/geometry/repair/triangle_soup.h"

namespace subfield {

/// Drops the faces that cover a part of the surface a second time: repeats, and the back of a double-sided sheet, which
/// may have its own points and its own triangulation. The copy that comes first stays. Both stay where they are the
/// walls of two solids that touch. Returns the numbers, in the file, of the faces dropped.
std::vector<int> drop_double_faces(TriangleSoup& soup);

/// Drops each face that has the three points of an earlier one, wall or not. Returns how many.
int drop_repeated_faces(TriangleSoup& soup);

}  // namespace subfield
