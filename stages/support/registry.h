#pragma once

#include "subfield/pipeline/stage.h"

namespace subfield {

/// Every stage type, in the order of the reference page.
const Registry& stage_registry();

}  // namespace subfield
