#pragma once

#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/quads/quad_shape.h"

/// Small changes of connectivity, on a list of the quads around a place. Each keeps the rim of that list.
namespace subfield {

/// A quad, with the way that it should face.
struct FacingQuad {
  Quad corners;
  Vec3 normal;
};
using QuadList = std::vector<FacingQuad>;

/// As its soundness, and less for one that is over ten times as long as it is wide.
double merit_of(const QuadShape& shape, const Vec3& normal);

/// The edge from `a` to `b` becomes another diagonal of the hexagon around it, one or two `steps` on. Nothing if it
/// does not have two quads.
std::optional<QuadList> with_edge_rotated(QuadList quads, int a, int b, int steps);

/// Vertex `from` goes into `to`, which is across a quad from it, and that quad vanishes. The list has all quads at
/// `from`.
QuadList with_quad_closed(QuadList quads, int from, int to);

/// If only two quads are around this inner vertex, they become one.
void dissolve_doublet(QuadList& quads, int v);

/// Whether each quad has four vertices, and no two have the same side.
bool is_simple(const QuadList& quads);

}  // namespace subfield
