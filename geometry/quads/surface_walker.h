#pragma once

#include <vector>

#include "subfield/geometry/remeshing/input_surface.h"

namespace subfield {

/// Where a vertex lies on an input surface.
struct Foothold {
  Vec3 position;
  /// The face that it is on, or near.
  int face = 0;
  /// The sharp line that it is on, or -1; and the length along that.
  int line = -1;
  double along = 0;
  bool is_fixed = false;
};

/// Moves points over an input surface, from face to face. Unlike a search for the nearest point, that never jumps to
/// the other side of a thin part or of a crease, and a short step costs next to nothing.
class SurfaceWalker {
 public:
  /// `walls` are the sharp lines that no point may cross. The surface must outlive it.
  SurfaceWalker(const InputSurface& surface, const std::vector<int>& walls);

  const InputSurface& surface() const { return surface_; }
  /// The number of the part of the surface that is reached from `f` without crossing a wall.
  int region(int f) const { return regions_[f]; }

  /// The foothold nearest to `from.position + step` that is reached by always getting nearer.
  /// On a line, it goes as far along as the step does along `tangent`, the line's direction at the scale of the step.
  Foothold moved(const Foothold& from, const Vec3& step, const Vec3& tangent) const;

 private:
  const InputSurface& surface_;
  const TriangleMesh& mesh_;
  /// Per halfedge. The boundary is one too.
  std::vector<bool> is_wall_;
  std::vector<int> regions_;
};

}  // namespace subfield
