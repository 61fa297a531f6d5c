#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

enum class OnBoundary { free, zero };

/// A basis of the curl-free fields that are no gradients, as one packed halfedge form per row: 2g + b - 1 on a
/// component with b > 0 boundaries, and 2g on a closed one. With `OnBoundary::zero` they vanish along the boundary, and
/// are counted modulo the gradients of functions that do.
/// Each is the crossing count of a strip of faces (tree and cotree).
SparseMatrix cohomology_generators(const Topology& mesh, OnBoundary boundary);

/// The components' indicator functions on the vertices, one per row.
SparseMatrix component_indicators(const Topology& mesh);

/// The lowest vertex of each component.
std::vector<int> component_vertices(const Topology& mesh);

/// The indicator functions on the edges of the components that have no boundary, one per row.
SparseMatrix closed_edge_indicators(const Topology& mesh);

}  // namespace subfield
