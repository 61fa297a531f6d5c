#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/conforming/group_areas.h"
#include "subfield/geometry/quads/surface_node.h"

namespace subfield {

/// Moves nodes at the borders of groups, so that each gives up what it has too much: its share of the area in `errors`.
/// `groups` are per face of the surface, and `quad_groups` per quad.
///
/// A node slides along its border where that is enough. If not, it *strays*: it stays on one of its groups, but leaves
/// others by a small part of an edge. So a cusp loses its tip for the area that its chords have added. No quad becomes
/// poorer than the worst, unless that is good. Nodes on a boundary, a junction or a crease within a group stay.
std::vector<SurfaceNode> balanced_nodes(std::vector<SurfaceNode> nodes, const LinedQuads& quads,
                                        std::span<const int> quad_groups, const TriangleMesh& surface,
                                        std::span<const int> groups, const GroupAreas& errors);

}  // namespace subfield
