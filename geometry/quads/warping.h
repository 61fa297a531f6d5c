#pragma once

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/remeshing/input_surface.h"

namespace subfield {

/// The quads of one shape, bent smoothly until they lie near a like one (after Amberg et al. 2007). Nearest points
/// alone would crush a finger that is off by its own width.
QuadMesh warped_toward(const QuadMesh& quads, const InputSurface& surface);

}  // namespace subfield
