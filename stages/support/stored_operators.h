#pragma once

#include "subfield/formats/record.h"
#include "subfield/geometry/applications/basis.h"
#include "subfield/geometry/calculus/restricted.h"

/// How later stages read the record of an `operators` stage.
namespace subfield {

int stored_levels(const Record& operators);

/// `group` is "restricted" or "branched/restricted".
Masses stored_masses(const Record& operators, const std::string& group = "restricted");

SubdivisionSurface stored_surface(const Record& operators);

/// Throws InputError unless the field's record and the operators' are on one mesh.
void require_same_mesh(const Record& field, const Record& operators);

}  // namespace subfield
