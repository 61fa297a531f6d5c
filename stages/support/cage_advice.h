#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/pipeline/stage.h"

namespace subfield {

/// Says so if the first input is an imported mesh that is too dense or too badly shaped to be a good cage.
void advise_on_cage(StageContext& context, const TriangleMesh& mesh);

}  // namespace subfield
