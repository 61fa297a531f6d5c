#pragma once

#include <vector>

#include "subfield/formats/results/operators.h"

namespace subfield {

/// The matrices that follow from a record's arrays, and that a stage stores only with `store_operators = true`.
/// Those that it has already are left out.
std::vector<OperatorRecipe> explicit_operators(const Record& record);

}  // namespace subfield
