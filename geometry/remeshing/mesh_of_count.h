#pragma once

#include "subfield/geometry/remeshing/draped_mesh.h"

namespace subfield {

/// Whether some of the surface has faces that are too long for a cage of this many, as a CAD export has. It is then
/// remeshed, and needs guides.
bool is_coarser_than_cage(const TriangleMesh& mesh, int faces);

/// About this many well-shaped faces on the input. It makes a mesh that is finer everywhere, and simplifies that.
DrapedMesh mesh_of_count(const InputSurface& input, int faces);

/// The same in more even faces, which cross each other only where the input does. Where the input's handles, holes and
/// thin parts need more, it has up to half as many again, or what its topology takes.
DrapedMesh uncrossed_mesh_of_count(const InputSurface& input, int faces);

}  // namespace subfield
