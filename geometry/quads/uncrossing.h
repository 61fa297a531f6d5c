#pragma once

#include "subfield/geometry/quads/crossings.h"

namespace subfield {

/// Moves the vertices of crossing quads, by trial, so that the lines along which they cross get shorter and vanish
/// (Volino and Magnenat-Thalmann 2006). It needs no inside or outside, so it serves where quads are larger than a slot,
/// a rib or a handle of the input. It inverts no quad, and has a budget of its own, so crossings may be left.
void shrink_crossings(CrossedQuads& quads);

/// Takes the vertices of the quads that cross, or are nearly inverted, back to where none was. The place grows until
/// its rim is sound too.
void retreat(CrossedQuads& quads, std::span<const Vec3> safe_positions, double least_jacobian);

}  // namespace subfield
