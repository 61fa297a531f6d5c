#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/conforming/group_areas.h"

namespace subfield {

/// For areas, a quad may be twice as poor.
enum class Care { for_shapes, for_areas };

/// Per side of a sheet's quads, whether to split it so that groups come nearer to their areas. `groups` are per quad.
/// `misses` are what each group has too much, and `allowed` how much of that may stay, for those that have more.
///
/// A *cut* is a whole strip, which adds no irregular vertex; or else the edges at one vertex of a line. Together they
/// add no more than `most_quads`, and none that is poor.
std::vector<bool> cuts_for_areas(const SheetQuads& sheet, std::span<const int> groups, GroupAreas misses,
                                 const GroupAreas& allowed, int most_quads, Care care);

}  // namespace subfield
