#pragma once

#include "subfield/formats/results/defining_operators.h"
#include "subfield/formats/results/operators.h"
#include "subfield/pipeline/stage.h"

/// Which operators a stage stores. By default it has those that define its result, if it has a file of its own.
namespace subfield {

/// Whether the stage is to make those.
bool stores_operators(const StageContext& context);

/// The type with the parameter `store_operators`, which adds the explicit operators to its result, or takes all away.
StageType with_operator_choice(StageType type);

}  // namespace subfield
