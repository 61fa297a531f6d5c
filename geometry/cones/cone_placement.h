#pragma once

#include <optional>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// Other N-RoSy fields than the free field `smoothest`, whose cones lie where the mesh's own faces strain least.
///
/// The smoothest field takes a mesh for a sample of a smooth surface. A CAD export is none: it has vertices only on its
/// sharp edges, and faces that run from one to the next. There the smoothest field puts a few large cones on flat
/// faces, where many small ones along the rims would let those faces lie flat.
///
/// The `StrainModel` is only a guide, so there are two, from different starts. There are none for a mesh with too many
/// singularities, handles or holes for the search. If the map is to have few `cells`, it gets fewer cones.
std::vector<DirectionalField> fields_of_least_strain(const TriangleMesh& mesh, const DirectionalField& smoothest,
                                                     std::optional<int> cells);

}  // namespace subfield
