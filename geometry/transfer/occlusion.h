#pragma once

#include "subfield/geometry/transfer/rays.h"

namespace subfield {

/// The share of an even sky's light that reaches the points of a surface. What is farther away than half of its
/// diagonal casts no shadow.
class Occlusion {
 public:
  /// Both must outlive it.
  Occlusion(const TriangleMesh& mesh, const RayScene& rays);

  /// Points with another `seed` use other rays, so that their errors are noise and not bands.
  float light_at(const SurfacePoint& point, int seed) const;

 private:
  const TriangleMesh& mesh_;
  const RayScene& rays_;
  double diagonal_;
};

}  // namespace subfield
