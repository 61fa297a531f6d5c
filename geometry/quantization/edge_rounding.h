#pragma once

#include "subfield/geometry/quantization/cone_mesh.h"

namespace subfield {

/// Whether halfedge `h` may change by a unit step along this axis. A held one may only grow or shrink.
bool can_step(const ConeMesh& mesh, int h, int axis);

/// Adds `step` to halfedge `h`, and keeps its twin in agreement.
void add_to_edge(const ConeMesh& mesh, int h, Complex step, EdgeVectors& vectors);

/// Integer vectors near `wanted` that close every face. Faces may be flat or flipped.
///
/// Each edge is rounded by itself. A gap that this leaves in a face is passed from face to face, along the cheapest
/// path, to a gap of the opposite sense or to the boundary.
EdgeVectors round_edges(const ConeMesh& mesh, const EdgeVectors& wanted);

}  // namespace subfield
