#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/source_map.h"
#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/symmetry/mirror_plane.h"

namespace subfield {

struct HalfMesh {
  /// It keeps the creases and corners. The *cut* is a part of its boundary, and has corners at its ends.
  TriangleMesh mesh;
  /// With the whole mesh in the place of the file.
  SourceMap kept;
};

/// What lies on the side of the plane that its normal points to. Throws InputError unless that and its image make a
/// surface of the whole's topology.
HalfMesh half_of(const TriangleMesh& mesh, const MirrorPlane& plane);

/// Whether a point of a surface of this diagonal lies on the plane, as those of a cut do.
inline bool lies_on(const MirrorPlane& plane, const Vec3& point, double diagonal) {
  constexpr double rounding = 1e-7;
  return std::abs(plane.height_of(point)) < rounding * diagonal;
}

/// The mesh with a corner wherever its boundary leaves one of the planes.
TriangleMesh with_corners_at_cuts(const TriangleMesh& mesh, std::span<const MirrorPlane> planes);

}  // namespace subfield
