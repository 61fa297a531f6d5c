#pragma once

#include "subfield/formats/gltf/gltf.h"
#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield::gltf {

/// Throws InputError unless the mesh was built of the soup, as `source` says.
void require_made_of(const PolygonSoup& soup, const Topology& mesh, const SourceMap& source);

/// A corner with its place in a map: at a vertex of a soup, or part of the way from one to another.
struct MappedCorner {
  int vertex = 0;
  int towards = 0;
  double share = 0;
  /// As glTF stores them: in floats, with v running down.
  std::array<double, 2> uv = {};

  auto key() const { return std::tie(vertex, towards, share, uv); }
  bool operator==(const MappedCorner& other) const { return key() == other.key(); }
  bool operator<(const MappedCorner& other) const { return key() < other.key(); }
};

using MappedTriangle = std::array<MappedCorner, 3>;

/// Carries a map from a repaired mesh back to the triangles of its soup, which face as they did.
///
/// A triangle that the repair split comes in its pieces. One that it dropped, as it lies on others, takes the map of
/// those. Where a triangle runs against the mesh, it gets the mirror image, so that the map flips none.
class MappedFaces {
 public:
  /// Throws InputError unless the map's mesh was made of this soup.
  MappedFaces(const PolygonSoup& soup, const AssetMap& map);

  /// Appends what stands for one triangle of the soup. That is nothing if it has no area, unless it `may_open`.
  void append(int triangle, bool may_open, std::vector<MappedTriangle>& triangles);

 private:
  MappedTriangle of_face(int f) const;
  MappedTriangle of_dropped(int triangle);
  /// The map of the face that is nearest to `near`, extended to `point`.
  Complex extended_map(const Vec3& near, const Vec3& point);

  const PolygonSoup& soup_;
  const AssetMap& map_;
  std::vector<CornerOrigin> origins_;
  /// The faces of the mesh that come from one triangle form a list.
  std::vector<int> first_face_;
  std::vector<int> next_face_;
  std::optional<NearestPoint> nearest_;
};

}  // namespace subfield::gltf
