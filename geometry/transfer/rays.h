#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "subfield/geometry/transfer/surface_point.h"

namespace subfield {

/// Casts rays at a mesh, with Embree. That is loaded only now, as it would double the time that a run takes to start.
/// Safe to query from several threads.
class RayScene {
 public:
  /// Throws Error if Embree is not installed.
  explicit RayScene(const TriangleMesh& mesh);
  RayScene(const RayScene&) = delete;
  RayScene& operator=(const RayScene&) = delete;
  ~RayScene();

  /// The hit that is nearest to `origin`, ahead or behind and within `reach`, among the faces that it `accepts`.
  std::optional<SurfacePoint> nearest_along(const Vec3& origin, const Vec3& direction, double reach,
                                            const std::function<bool(int)>& accepts) const;
  /// Whether a ray meets any face within `reach`. Both directions are of unit length.
  bool is_blocked(const Vec3& origin, const Vec3& direction, double reach) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace subfield
