#pragma once

#include <optional>
#include <vector>

#include "subfield/geometry/atlas/chart.h"

namespace subfield {

/// Some of a mesh's patches, each as a component of its own.
struct PatchSet {
  /// Makes charts of this mesh into those of the whole.
  std::vector<Chart> in_whole_mesh(std::vector<Chart> charts) const;

  TriangleMesh mesh;
  /// The number that each face has in the whole. Any further faces close holes.
  std::vector<int> faces;
  /// Per halfedge, whether it lies inside a polygon. May be empty.
  std::vector<bool> diagonals;
};

/// A mesh, cut along the creases that part it. Those that end within a patch stay creases.
struct SortedPatches {
  SortedPatches(const TriangleMesh& mesh, const std::vector<bool>& diagonals);

  /// Those that unroll into the plane as they are: flat sides, cylinders and cones without a tip.
  std::optional<PatchSet> developable;
  /// Their small holes are closed. A map around one would not meet itself, and so would need a seam to it.
  std::optional<PatchSet> curved;
  /// Whether any crease was cut.
  bool is_cut = false;
};

}  // namespace subfield
