#pragma once

/// @file
/// Designing an N-RoSy field.

#include "subfield/geometry/fields/rosy_options.h"

namespace subfield {

/// The `smoothing` of a field whose map is to have this many cells: a few of their edges.
double smoothing_for_cells(const TriangleMesh& mesh, int cells);

/// The globally smoothest N-RoSy (Knöppel et al. 2013, on faces), steered by the options, and combed. Without a `size`,
/// its vectors have length 1.
/// Each component is solved by itself. Hard constraints, and boundary and feature edges, become the field's locks; a
/// face with several such edges follows the longest.
DirectionalField smoothest_rosy(const TriangleMesh& mesh, const RosyOptions& options = {});

/// Makes room for a field that is to follow the mesh's creases. A face whose two creases do not meet at the angle of
/// two isolines is split into three at its centre, where a cone can then lie. One part keeps the face's number, and the
/// new vertices and faces follow all others. A subdivided mesh, and one from `fit_cage`, come back as they are.
/// If the outline is held, edges between sharp lines are split too, and those of patches too small for their cones.
TriangleMesh split_crowded_faces(const TriangleMesh& mesh, const RosyOptions& options);

}  // namespace subfield
