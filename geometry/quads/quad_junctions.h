#pragma once

#include <functional>
#include <vector>

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/quantization/quad_rings.h"
#include "subfield/geometry/repair/junctions.h"

/// Quads of several sheets that share their nodes along junctions.
namespace subfield {

/// The one side that runs against this, unless its edge is a boundary or a junction; else -1.
int only_twin(const QuadRings& rings, int side);

/// Ascending.
std::vector<int> vertices_on_junctions(const QuadMesh& mesh);

/// The same quads, joined only where a side has a twin by this function. The copies of a vertex follow all others.
QuadMesh cut_open(const QuadMesh& mesh, const std::function<int(int)>& twin_of);
/// The same along their junctions.
QuadMesh parted_sheets(const QuadMesh& mesh);

/// The lines of the surface's junctions along which the quads do not have an edge of all pages.
int open_junctions(const QuadMesh& mesh, const TriangleMesh& surface, const Junctions& junctions);

}  // namespace subfield
