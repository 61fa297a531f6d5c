#pragma once

#include <span>

#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/parameterization/seamless_level.h"
#include "subfield/geometry/subdivision/quad_stencils.h"

namespace subfield {

/// The guard (guard.h) for a level of Catmull-Clark subdivision, and how many vertices it held back.
///
/// The plain split joins the middles of a polygon's sides to a point that sees all of its image. A polygon of up to
/// five corners always has one. A quad that the plain split leaves convex stays so, as other programs may choose either
/// diagonal.
int guard_quads(const PolygonSides& sides, const QuadStencils<Complex>& stencils, const SeamlessLevel& fine,
                std::span<EdgePair> map);

/// A polygon that has no such point leaves the map with defects. This solves for a valid one near it, with the same
/// cones.
void untangle_quads(const SeamlessLevel& fine, const std::vector<Singularity>& singularities, Mode& map);

}  // namespace subfield
