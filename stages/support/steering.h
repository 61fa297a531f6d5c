#pragma once

#include "subfield/geometry/fields/rosy.h"
#include "subfield/pipeline/stage.h"

namespace subfield {

/// The help of a parameter `constraints`.
inline constexpr const char* constraints_help =
    "Rows `face x y z [weight]`, or `px py pz x y z [weight]` by position; hard without a weight";

/// Those of the file in the stage's parameter `constraints`, on `mesh`, which is the record's. Hard ones that land on
/// one face are averaged, as `average_constraints` does for this `n`, with a note.
std::vector<Constraint> stage_constraints(StageContext& context, const Record& record, const TriangleMesh& mesh,
                                          std::optional<int> n);

}  // namespace subfield
