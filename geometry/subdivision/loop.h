#pragma once

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

/// One level of Loop subdivision, numbered as refinement.h describes.
TriangleMesh loop_step(const TriangleMesh& coarse);

}  // namespace subfield
