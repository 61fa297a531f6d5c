#pragma once

#include "subfield/geometry/integrability/map_problem.h"
#include "subfield/geometry/parameterization/validity.h"

/// Some fields have no valid map, and some have one that untangling does not reach. The remedies edit the problem until
/// it does, and give up as little of the user's field as they can. docs/fields.md lists them for users.
namespace subfield {

/// Before the first attempt: removes what is known to rule out a valid map, or to ruin it.
void prevent_failures(MapProblem& problem);

/// After a failed attempt: applies, near its defects, each remedy that is due after this many failures.
void give_way(MapProblem& problem, const MapDefects& defects, int failures);

}  // namespace subfield
