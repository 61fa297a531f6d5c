#pragma once

#include <optional>
#include <span>

#include "subfield/formats/attributes/asset.h"
#include "subfield/formats/attributes/codec.h"
#include "subfield/geometry/mesh/source_map.h"
#include "subfield/geometry/transfer/surface_point.h"

namespace subfield {

/// Triangles that take the place of the surface of an asset.
struct Replacement {
  /// With their normals, tangents, UVs and baked textures.
  PolygonMesh mesh;
  /// Where each vertex and each face lies on the surface.
  std::span<const SurfacePoint> vertex_anchors;
  std::span<const SurfacePoint> face_anchors;
};

/// The asset with its meshes made anew. Nodes, animations, cameras and materials stay, and skins and morph targets are
/// blended. Each node gets a mesh of its own. `surface` was made of the asset, as `source` says. The result's textures
/// are the replacement's. Nothing if a transform flattens a mesh, and so cannot be undone.
std::optional<Asset> remeshed_asset(const Asset& asset, const Textures& textures, const TriangleMesh& surface,
                                    const SourceMap& source, const Replacement& replacement, Mentions& lost);

}  // namespace subfield
