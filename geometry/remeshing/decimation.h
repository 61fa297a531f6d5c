#pragma once

#include "subfield/geometry/remeshing/editable_mesh.h"

namespace subfield {

/// Collapses halfedges until about `faces` are left, or until every further collapse would turn a face far, make a
/// sliver, cut a bend off a sharp line, or cut off a tip that is higher than `most_height`. The vertices that remain do
/// not move, and end up evenly spread.
///
/// It works in passes, in linear time. Each pass removes vertices of which no two are neighbours, among those that
/// stand for the least area.
void decimate(EditableMesh& mesh, int faces, double most_height);

}  // namespace subfield
