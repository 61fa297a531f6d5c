#pragma once

#include "subfield/geometry/mesh/pieces.h"
#include "subfield/geometry/symmetry/plane_search.h"

namespace subfield {

/// Components that mirrors take to each other.
struct Orbit {
  std::vector<int> members;
  /// Those that take the first member to itself.
  std::vector<MirrorPlane> own_planes = {};
  /// Each takes the members so far to as many more.
  std::vector<MirrorPlane> copying_planes = {};
};

struct Orbits {
  /// Each component is in one.
  std::vector<Orbit> orbits;
  /// Those that take every component to one like it.
  std::vector<MirrorPlane> planes = {};
};

/// For the components of a surface that has these mirrors. If it is only nearly symmetric, none is another's copy.
Orbits orbits_of(std::span<const Piece> components, const Mirrors& mirrors, double diagonal);

}  // namespace subfield
