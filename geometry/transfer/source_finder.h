#pragma once

#include <span>

#include "subfield/geometry/transfer/anchors.h"
#include "subfield/geometry/transfer/rays.h"
#include "subfield/geometry/transfer/shading.h"

namespace subfield {

/// Finds what lies under the places of quads, along their normals. A ray mostly meets the face that its neighbour met,
/// or one beside that, so only the others are cast at the whole source. One that misses takes the nearest point.
class SourceFinder {
 public:
  /// `halves` is the quads' `halves_of`, with these corner normals. All must outlive it.
  SourceFinder(const TriangleMesh& halves, std::span<const Vec3f> normals, const QuadAnchors& anchors,
               const RayScene& rays)
      : halves_(halves), normals_(normals), anchors_(anchors), rays_(rays) {}

  /// Replaces places on the halves by those on the source. It is quickest if each is near the one before.
  void project(std::span<SurfacePoint> places) const;

 private:
  SurfacePoint cast_from(const SurfacePoint& place) const;

  const TriangleMesh& halves_;
  std::span<const Vec3f> normals_;
  const QuadAnchors& anchors_;
  const RayScene& rays_;
};

}  // namespace subfield
