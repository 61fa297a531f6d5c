#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/quads/grid_quads.h"
#include "subfield/geometry/quads/surface_walker.h"
#include "subfield/geometry/quantization/quad_rings.h"

/// From the mesh of a map, which only lies near the input, onto the input itself.
namespace subfield {

/// The input's sharp line that a side of a quad belongs on.
struct LineMatch {
  /// -1 if there is none.
  int line = -1;
  /// 1 if the side runs as the line does, -1 if it runs against it, and 0 without a line.
  int sense = 0;
  /// The line's halfedge that is nearest, on the quad's side.
  int halfedge = -1;
};

/// Per side. A match is the nearest sharp halfedge that runs and faces the same way, which tells the two rims of a thin
/// plate apart.
std::vector<LineMatch> match_lines(const GridQuads& grid, const QuadRings& rings, const TriangleMesh& mesh,
                                   const InputSurface& surface);

/// Ascending, each once.
std::vector<int> lines_of(std::span<const LineMatch> matches);

/// Per vertex, the nearest point of its line, or else of the region in which its quads lie. A vertex is fixed at a
/// corner, and where lines end or meet.
std::vector<Foothold> first_footholds(const GridQuads& grid, const QuadRings& rings, std::span<const LineMatch> matches,
                                      const SurfaceWalker& walker);

}  // namespace subfield
