#pragma once

#include "subfield/geometry/remeshing/draped_mesh.h"

namespace subfield {

/// Makes an even mesh coarser, so that its faces are mostly the halves of about so many squares, whose rows run along
/// its sharp lines. It should have some eight faces for each. Those keep their relative sizes.
///
/// Each vertex agrees with its neighbours on a lattice, as in Jakob et al. 2015, and those that are nearest to the same
/// point of it become one. All edits are local and safe, so no line is lost, however many there are.
void square_up(DrapedMesh& draped, int squares);

}  // namespace subfield
