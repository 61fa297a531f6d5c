#pragma once

#include <span>

#include "subfield/geometry/fields/field_scale.h"
#include "subfield/geometry/fields/phase_field.h"

namespace subfield {

/// A map's cells are large near a negative cone and small near a positive one, unless the surface's curvature makes up
/// for that. While they would be far from squares of the wanted sizes, this slides cones to better places, and adds
/// pairs of them where sliding is not enough. `copies` is as in `RosyOptions`.
void even_out_cells(PhaseField& phases, std::span<const Lock> locks, const FieldScale& sizes, int copies);

}  // namespace subfield
