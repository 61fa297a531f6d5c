#pragma once

#include <vector>

#include "subfield/geometry/remeshing/input_surface.h"

/// Where a cage or its subdivision strays from the input, or folds.
namespace subfield {

/// A cage, with a subdivision that is near its limit.
struct CageAndSurface {
  explicit CageAndSurface(const TriangleMesh& control_mesh);
  /// Throws InputError if one of this many faces would not fit in memory.
  static void require_fits(int faces);

  TriangleMesh cage;
  TriangleMesh surface;
  /// The cage's faces of which a descendant is folded or pleated, or will fold at a corner, ascending. A pleat, where a
  /// face lies back on its neighbour, is how a fold begins. But an input may have such places itself.
  std::vector<int> crumpled;
  /// How many of the surface's faces are folded, and of the corners' fans will be.
  int folded = 0;
};

/// The cage with its folds smoothed out, as far as moving smooth vertices can do that.
CageAndSurface unfolded(const TriangleMesh& cage);

/// The cage with the edges of the faces that fold within this many levels as creases, and their vertices as corners.
/// Such a face stays flat. It is the sure remedy for a fold, at the cost of smoothness there.
TriangleMesh flattened_at_folds(TriangleMesh cage, int levels);

/// How far one face of a cage, with its descendants, is from the input.
struct Stray {
  /// The largest distance, both ways.
  double distance = 0;
  /// The point of the input that is farthest from the cage itself, among those nearest to this face.
  Vec3 missed_point = Vec3::Zero();
  double missed_by = 0;
};

/// One for each face of the cage. A distance below `negligible` counts as 0.
std::vector<Stray> find_strays(const CageAndSurface& fitted, const InputSurface& input, double negligible);

}  // namespace subfield
