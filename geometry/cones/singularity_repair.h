#pragma once

#include "subfield/geometry/fields/phase_field.h"

namespace subfield {

/// Whether the faces of `v` can span a cone of this index with room to spare.
bool is_comfortable_cone(const PhaseField& phases, int v, int numerator);

/// Gives 1 / N of index, with the sign of `sign`, from the sector of halfedge `from` to the nearby vertex that suits it
/// best, or else to any within `reach` edges that can take it. False if there is none.
bool shed_index(PhaseField& phases, int from, int sign, int reach);

/// Splits each singularity that no valid map can have: an index of 1 or more, or a cone wider than its faces can span.
/// False if there was none.
bool split_impossible_cones(PhaseField& phases);

/// Leaves each vertex at most 1 / N of index, of either sign, where there are vertices to take the rest. For N = 4,
/// that makes every irregular vertex of a quad mesh one of valence 3 or 5.
void split_high_indices(PhaseField& phases);

/// Cancels each singularity among the `vertices` against the nearest one of the other sign, or the boundary, within
/// `reach` edges. One that has no such partner moves a step to a vertex that can carry it.
void cancel_or_move_singularities(PhaseField& phases, std::span<const int> vertices, int reach);

}  // namespace subfield
