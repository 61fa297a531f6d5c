#pragma once

#include <vector>

#include "subfield/geometry/symmetry/mirror_probe.h"

namespace subfield {

/// A surface that is no farther than this from its mirror image, over the diagonal, is *nearly* symmetric.
inline constexpr double near_symmetry = 0.03;

struct Mirrors {
  /// Up to three, at right angles to each other.
  std::vector<MirrorPlane> planes = {};
  /// Of the first. There are others only if it is that of the facets.
  Asymmetry asymmetry = {};

  /// The parts into which they cut a surface.
  int sides() const { return 1 << planes.size(); }
};

/// The planes in which the surface is symmetric, or else one in which it nearly is. Of several, it prefers those that
/// suit a grid with cells of this size, and then those across x, y and z.
Mirrors find_mirrors(const InputSurface& surface, double cell);

/// The plane across axis 0, 1 or 2 that fits best, however badly.
Mirrors mirror_across(const InputSurface& surface, int axis);

}  // namespace subfield
