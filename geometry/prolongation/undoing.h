#pragma once

#include "subfield/geometry/prolongation/held_map.h"
#include "subfield/geometry/remeshing/decimation.h"

namespace subfield {

/// Undoes the decimation's collapses under its map, pass by pass, and relaxes the map on the way. A valid map is valid
/// after every step. The time is linear, and the result does not depend on the threads.
HeldMap undo_collapses(const HeldMap& coarse, const Decimation& decimation, const TriangleMesh& original,
                       const ProgressObserver& progress);

}  // namespace subfield
