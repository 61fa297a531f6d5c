#pragma once

#include "subfield/geometry/quads/quadrangulate.h"

/// Quads that need no field and no map. They have many irregular vertices, but any surface has them.
namespace subfield {

/// Each face in three, which covers the mesh exactly. So no quad is inverted, and none crosses unless the mesh does.
QuadMesh quads_of_faces(const TriangleMesh& mesh, QuadrangulationReport& report);

/// About this many: the surface is remeshed, its faces are paired where they can be, and each pair or face is cut into
/// a quad for each corner, as Catmull and Clark do. They are then relaxed on the surface, as far as that crosses none.
QuadMesh quads_of_paired_faces(const InputSurface& surface, int quads, QuadrangulationReport& report);

}  // namespace subfield
