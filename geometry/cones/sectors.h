#pragma once

#include "subfield/geometry/fields/phase_field.h"

namespace subfield {

/// Gives each sector between two held edges an angle that a map can have there. False if all had one.
///
/// Held edges run along the map's axes, so a sector spans a whole number of steps of 2 pi / N. A sharp wedge rounds to
/// no step at all, which would collapse it. It gets one, and a cone nearby takes up the difference. Likewise a line
/// that is smooth on the surface is kept straight in the plane, where a cone nearby can do its turning.
bool make_room_in_sectors(PhaseField& phases);

/// For N = 4: gives each sector about as many right angles as it has on the surface, and so keeps smooth lines
/// straight. A single quad at a point where its two sides are in line would have no area there.
void fit_sectors_to_quads(PhaseField& phases);

/// For cones that found no room in a small region: leaves each 1 / N of its index, and gives the rest to the held lines
/// around the region. False if nothing moved.
bool move_cones_onto_held_lines(PhaseField& phases, std::span<const int> vertices);

}  // namespace subfield
