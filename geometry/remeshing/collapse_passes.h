#pragma once

#include <functional>

#include "subfield/geometry/remeshing/collapse_chooser.h"
#include "subfield/geometry/remeshing/decimation.h"

namespace subfield {

/// Told of the collapses of each pass.
using PassObserver = std::function<void(std::span<const Collapse>)>;

/// Collapses halfedges until `rules.faces` are left, or until every further collapse would break a rule, turn a face
/// far, make a sliver, or cut a bend off a sharp line. The vertices that remain do not move, and end up evenly spread.
///
/// It works in passes, in linear time. Each pass removes vertices of which no two are neighbours, among those that
/// stand for the least area. `emphasis`, if given, is a factor on each vertex's area.
///
/// It leaves the mesh without gaps, and returns the number that each vertex had. The observer is told such numbers too.
std::vector<int> collapse_in_passes(EditableMesh& mesh, const CollapseRules& rules,
                                    std::span<const float> emphasis = {}, const PassObserver& observer = {});

}  // namespace subfield
