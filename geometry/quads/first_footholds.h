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

struct Footholds {
  /// Per side. A match is the nearest sharp halfedge that runs and faces the same way, which tells the two rims of a
  /// thin plate apart.
  std::vector<LineMatch> lines;
  /// Its walls are the lines that are matched.
  SurfaceWalker walker;
  std::vector<Foothold> of_vertices;
};

/// Puts each vertex on the nearest point of its line, or else of the region in which its quads lie. A vertex is fixed
/// at a corner, and where lines end or meet.
Footholds first_footholds(const GridQuads& grid, const QuadRings& rings, const TriangleMesh& mesh,
                          const InputSurface& surface);

}  // namespace subfield
