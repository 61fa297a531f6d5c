#pragma once

/// @file
/// Thinning a mesh by collapses that can be undone.

#include <optional>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/progress.h"

namespace subfield {

/// A halfedge collapse, by the original mesh's vertex numbers. The faces (removed, kept, left) and
/// (kept, removed, right) went with it. That is all that it takes to undo it (Hoppe, "Progressive Meshes", 1996).
struct Collapse {
  /// The vertex that goes.
  int removed = 0;
  /// The vertex that it goes into.
  int kept = 0;
  /// The third corner of the face on the left.
  int left = 0;
  /// -1 if the edge was on the boundary.
  int right = 0;

  /// The same collapse, with `numbers[v]` for each vertex v.
  Collapse renumbered(std::span<const int> numbers) const {
    return {numbers[removed], numbers[kept], numbers[left], right < 0 ? right : numbers[right]};
  }
};

/// A mesh of some of another's vertices, and the way back to that.
struct Decimation {
  /// It has the original's topology, and its creases and corners.
  TriangleMesh mesh;
  /// For each vertex of `mesh`, its number in the original.
  std::vector<int> vertices;
  /// In the order in which they were made.
  SharedArray<Collapse> collapses;
  /// Where each pass ends in `collapses`. No two vertices that one pass removes are neighbours.
  std::vector<int> pass_ends;
};

/// The options of `decimate`.
struct DecimationOptions {
  /// About how many faces are to be left. By default, as many as a good map needs: all, of up to 16,000.
  std::optional<int> faces = {};
  /// Is told the share of the faces that have gone.
  ProgressObserver progress = {};
};

/// Collapses halfedges, in linear time. The vertices that remain do not move, and are evenly spread, but each component
/// and each patch between creases keeps enough for its singularities. More faces than were asked for are left where
/// the shape, the topology, the creases or strips of slivers need them.
Decimation decimate(const TriangleMesh& original, const DecimationOptions& options = {});

}  // namespace subfield
