#pragma once

#include "subfield/geometry/remeshing/draped_mesh.h"

namespace subfield {

/// Collapses edges down to `faces`, first those that change the shape least by the quadric error metric (Garland and
/// Heckbert 1997). For a given number of faces this is nearer to a detailed input than even triangles are, as vertices
/// settle on ridges and tips. It stops early where no safe collapse is left.
void simplify(DrapedMesh& draped, int faces);

}  // namespace subfield
