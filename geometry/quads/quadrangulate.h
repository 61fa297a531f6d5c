#pragma once

/// @file
/// From an integer-grid map to its quad mesh.

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// About the most memory that `quadrangulate` takes.
inline constexpr double bytes_per_quad = 900;

/// Throws MemoryError if so many quads do not fit in memory.
void require_quads_fit(double quads);

/// The options of `quadrangulate`.
struct QuadrangulationOptions {
  /// Move the vertices over the surface, to make the quads rectangular and to keep them close to it. Without this, only
  /// those of inverted quads move.
  bool relax = true;
};

/// Where `quadrangulate` has fallen short.
struct QuadrangulationReport {
  /// Whether some boundary is not on an integer line. The cells that it cuts are left out.
  bool has_free_boundary = false;
  /// Vertices that had to leave the surface or their crease, as the last way to mend an inverted quad.
  int lifted_vertices = 0;
  /// From the `surface`, as `distance_to_input` measures it.
  double distance = 0;
  /// Vertices that were moved off the surface, to keep two sheets of it apart.
  int parted_vertices = 0;
  /// The quads that still pass through others, as `crossing_quads` counts them.
  int crossing_quads = 0;
  /// The edges of the quads that lie on creases, and the vertices on corners.
  Features features = {};
};

/// A quad for each cell of the integer-grid map `uv` of `mesh`, with the vertices on `surface`. That is the mesh
/// itself, or one that it lies near, such as the input of its cage. Edges along the mesh's creases and boundaries lie
/// on the surface's. Where two sheets lie so close that quads would cross, vertices leave the surface by about as
/// much as the quads do. `measure` tells whether the result is sound.
///
/// Throws InputError unless the map is valid and on the grid, and its quads fit in memory.
QuadMesh quadrangulate(const TriangleMesh& mesh, const CornerUVs& uv, const TriangleMesh& surface,
                       const QuadrangulationOptions& options = {}, QuadrangulationReport* report = nullptr);

class InputSurface;
/// The same, with the tree and the lines that the surface has already.
QuadMesh quadrangulate(const TriangleMesh& mesh, const CornerUVs& uv, const InputSurface& surface,
                       const QuadrangulationOptions& options = {}, QuadrangulationReport* report = nullptr);

}  // namespace subfield
