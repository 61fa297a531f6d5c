#pragma once

#include <span>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// What lies beside an edge, as seen on a straight walk away from its middle. Angles are signed as dihedral angles are,
/// and an edge that the walk only grazes counts for less.
struct EdgeSide {
  /// The whole dihedral angle of the first edge that is crossed, and whether the walk goes on beyond it.
  double first_dihedral = 0;
  bool is_smooth = false;
  /// The first bend that is not small beside the edge's own, and how far away it is. It is 0 if the walk meets none.
  double next_bend = 0;
  double width = 0;
};

/// The side on which the face of `h` lies. `dihedrals` are the mesh's `dihedral_angles`.
EdgeSide side_of(const TriangleMesh& mesh, std::span<const double> dihedrals, int h);

/// Whether that side may turn out smooth, or its first dihedral angle less than `flat`. It takes no walk.
bool may_be_calm(const TriangleMesh& mesh, std::span<const double> dihedrals, int h, double flat);

}  // namespace subfield
