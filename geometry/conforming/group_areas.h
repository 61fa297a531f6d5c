#pragma once

#include <map>
#include <span>
#include <vector>

#include "subfield/geometry/conforming/sheet_quads.h"

namespace subfield {

/// Per quad of a sheet, the group that it lies in. `groups` are per face of the whole surface.
std::vector<int> groups_of_quads(const SheetQuads& sheet, std::span<const int> groups);

/// By group.
using GroupAreas = std::map<int, double>;
GroupAreas group_areas(const QuadMesh& quads, std::span<const int> groups);
GroupAreas group_areas(const TriangleMesh& mesh, std::span<const int> groups);

}  // namespace subfield
