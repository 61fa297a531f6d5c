#pragma once

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/pieces.h"

/// Between a field on a mesh and one on each of its `pieces_of`.
namespace subfield {

std::vector<DirectionalField> fields_on(std::span<const Piece> pieces, const Topology& whole,
                                        const DirectionalField& field);

DirectionalField joined_field(std::span<const Piece> pieces, std::span<const DirectionalField> fields,
                              const Topology& whole);

}  // namespace subfield
