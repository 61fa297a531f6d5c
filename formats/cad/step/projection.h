#pragma once

#include <vector>

#include "subfield/formats/cad/messages.h"

namespace subfield::cad {

Projected project(Projection request);

}  // namespace subfield::cad
