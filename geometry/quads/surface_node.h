#pragma once

/// @file
/// For quads on a mesh that only stands for an exact surface, as the tessellation of a CAD model does.

#include <functional>
#include <span>
#include <vector>

#include "subfield/geometry/types.h"

namespace subfield {

/// A vertex of the quads.
struct SurfaceNode {
  /// On the mesh.
  Vec3 position;
  /// The mesh's face there.
  int face = 0;
  /// Whether it is on a boundary, a crease or the border of a group.
  bool is_on_line = false;
};

/// What the exact surface has in the place of the mesh.
struct ExactPlaces {
  /// Per node.
  std::vector<Vec3> points = {};
  /// Per face of the mesh, the area that it stands for, over its own.
  std::vector<double> area_ratios;
};
/// Gives those for some nodes.
using ExactSurface = std::function<ExactPlaces(std::span<const SurfaceNode>)>;

}  // namespace subfield
