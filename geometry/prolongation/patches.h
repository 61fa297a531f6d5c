#pragma once

#include "subfield/geometry/prolongation/held_map.h"

/// Newton steps on small patches of a valid map, for what moving one vertex at a time cannot do. The map stays valid,
/// and keeps its cones, its held lines and its translations.
namespace subfield {

/// Turns the faces of these hard constraints until they hold, where that crushes no face.
void meet_constraints(HeldMap& map, std::span<const Lock> locks);

/// Spreads the distortion of the worst faces over those around them, and keeps the `locks`. `area` is about the
/// mesh's. Returns how many faces were that bad.
int relax_worst_faces(HeldMap& map, std::span<const Lock> locks, double area);

}  // namespace subfield
