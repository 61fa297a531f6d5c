#pragma once

#include <array>
#include <span>
#include <vector>

#include <Eigen/Geometry>

#include "subfield/formats/gltf/flat_scene.h"
#include "subfield/formats/gltf/vertex_streams.h"
#include "subfield/geometry/repair/origins.h"
#include "subfield/geometry/transfer/surface_point.h"

namespace subfield::gltf {

/// A point of a scene, between vertices of one run.
struct ScenePoint {
  const FlatScene::VertexRun* run = nullptr;
  /// Rows of its accessors, with their weights.
  std::vector<std::pair<int, double>> rows = {};
};

/// Leads from the mesh that was built of a scene back to that.
class SceneOrigins {
 public:
  /// The scene must outlive it. Throws InputError unless the mesh was made of it.
  SceneOrigins(const FlatScene& scene, const TriangleMesh& mesh, const SourceMap& source);

  const FlatScene::FaceRun& run_of(int face) const;
  ScenePoint point_of(const SurfacePoint& point) const;

 private:
  const FlatScene& scene_;
  std::vector<int> faces_;
  std::vector<CornerOrigin> origins_;
};

/// The skin and the morph targets of new vertices, blended from the points of a placement at which they lie.
class Deformation {
 public:
  Deformation(const Document& document, const FlatScene& scene, const Placement& placement,
              std::span<const ScenePoint> points);

  /// What takes vertex `v` to its place at rest.
  const Eigen::Affine3d& transform_of(int v) const { return transforms_[v]; }
  /// What its morph targets add to it before that.
  const Vec3& offset_of(int v) const { return offsets_[v]; }
  /// JOINTS_0 and WEIGHTS_0, with the four strongest joints, and then a stream for each attribute of each target.
  const std::vector<VertexStream>& streams() const { return streams_; }
  /// Moves the attributes that those last ones became to the primitive's targets.
  void sort_out_targets(Json& primitive) const;

 private:
  void add_skin(const Placement& placement, std::span<const ScenePoint> points);
  void add_target(std::size_t target, const char* semantic, double weight, std::span<const ScenePoint> points);
  const Json& primitive_at(const ScenePoint& point) const;

  const Document& document_;
  const FlatScene& scene_;
  int mesh_;
  std::vector<Eigen::Affine3d> transforms_;
  std::vector<Vec3> offsets_;
  std::vector<VertexStream> streams_;
};

}  // namespace subfield::gltf
