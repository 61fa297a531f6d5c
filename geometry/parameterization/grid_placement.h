#pragma once

#include <span>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

/// A field gives its map only up to a translation of each component. For an integer-grid map, this finds the one, of
/// less than a cell, that puts singularities, corners and held lines on the grid.
/// `components` are those of the mesh `levels` subdivisions earlier.
void move_onto_grid(const Topology& mesh, std::span<const Singularity> singularities, const Components& components,
                    int levels, std::span<Complex> uv);

}  // namespace subfield
