#pragma once

#include "subfield/geometry/prolongation/held_map.h"

namespace subfield {

/// Pulls the seams taut, which have gained a small detour with each vertex that returned on them. It only turns faces
/// from the plane on one side of a seam into that on the other, so the map stays the same, and combed.
///
/// Seams leave the halfedges marked in `avoided` (which may be empty), wherever other seams leave them room.
void shorten_seams(HeldMap& map, const std::vector<bool>& avoided);

}  // namespace subfield
