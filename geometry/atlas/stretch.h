#pragma once

#include <span>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {

/// For a point per corner.
inline EdgePair image_of_face(std::span<const Complex> uv, int f) {
  return {edge_image(uv, 3 * f), edge_image(uv, 3 * f + 1)};
}

/// How evenly a map spreads a texture over a surface.
struct Stretch {
  double area = 0;
  double image_area = 0;
  /// As in `AtlasQuality`. A face counts as stretched ten times at most.
  double efficiency = 0;
};
Stretch stretch_of(const TriangleMesh& mesh, std::span<const Complex> uv);

}  // namespace subfield
