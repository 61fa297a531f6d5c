#pragma once

#include <vector>

#include "subfield/formats/cad/messages.h"

namespace subfield::cad {

std::vector<double> project(Projection request);

}  // namespace subfield::cad
