#pragma once

/// @file
/// From a field to its seamless map.

#include <optional>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// u + i v for each corner 3f + c, in mesh units. Corners of a vertex that no seam separates are equal to the bit.
using CornerUVs = SharedArray<Complex>;

/// The options of `integrate`.
struct IntegrationOptions {
  /// Solve the Poisson problem even if the field is curl-free.
  bool always_poisson = false;
  /// For the field of an integer-grid map, as `quantize` gives it: move each component onto the grid.
  bool integer_grid = false;
  /// For a field that is combed already, as `prolong` gives it: a halfedge of each edge of its seams. They must open
  /// each component into a disc. The map is then cut there, which on a large mesh saves most of the time.
  std::optional<std::vector<int>> seams = {};
  /// Per halfedge, whether any other seams are to keep off it, as off the diagonal of a polygon. May be empty.
  std::vector<bool> avoided_by_seams = {};
};

/// The rotationally seamless map whose gradients are nearest to `comb(mesh, field)`: vector k is the gradient of
/// u cos(2 pi k / N) + v sin(2 pi k / N).
///
/// For N = 1 and 2 that gives only u. The gradient of v is then as near as it can be to vector 0 turned by a right
/// angle, and winds around each maximum and minimum of u. `combed` gets the critical points of u as its singularities.
///
/// A curl-free field is integrated by a walk, in linear time, and any other by a Poisson solve. Seams follow cage
/// edges, and components lie side by side. `combed`, if given, gets that combed field, which `measure` needs.
CornerUVs integrate(const TriangleMesh& mesh, const DirectionalField& field, const IntegrationOptions& options = {},
                    DirectionalField* combed = nullptr);

}  // namespace subfield
