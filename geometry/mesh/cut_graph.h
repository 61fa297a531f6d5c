#pragma once

#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Short seams that open each component into a disc and reach every vertex marked in `terminals`. The result marks both
/// halfedges of each interior edge that is cut. Edges marked in `preferred` (which may be empty) are cut first.
///
/// It is the greedy system of loops of Erickson and Whittlesey, grown from all terminals and boundaries at once, which
/// between terminals is Mehlhorn's approximation of the Steiner tree.
std::vector<bool> cut_graph(const TriangleMesh& mesh, const std::vector<bool>& terminals,
                            const std::vector<bool>& preferred = {});

/// A number for each corner, shared by the corners of a vertex that no cut separates.
/// The first such wedge of vertex v has the number v.
Buffer<int> wedge_numbers(const Topology& mesh, const std::vector<bool>& cut);

}  // namespace subfield
