#pragma once

#include "subfield/geometry/repair/triangle_soup.h"

/// A surface is its triangles and a *gluing*, which pairs their sides. Vertices follow from it, as the fans of corners
/// that it joins. So any soup becomes a manifold by choosing a gluing, and giving each fan a point of its own.
namespace subfield {

/// For each halfedge, the one that it is glued to, or -1. Until the faces are oriented, both may run the same way.
using Gluing = std::vector<int>;

/// Glues the two faces on each ordinary edge. Where more meet, it pairs them so that solids stay closed.
Gluing glue_faces(const TriangleSoup& soup, const SoupEdges& edges);

/// The corners, named by their halfedges, in a set for each fan.
DisjointSets fans_of(const TriangleSoup& soup, const Gluing& gluing);

/// Gives each fan of an oriented gluing a point of its own. The copies follow all other points.
void split_fans(TriangleSoup& soup, Gluing gluing);

}  // namespace subfield
