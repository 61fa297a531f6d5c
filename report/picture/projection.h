#pragma once

#include "subfield/report/picture/camera.h"
#include "subfield/report/picture/canvas.h"

namespace subfield {

/// For a unit normal toward the eye, in the canvas's axes.
inline float light_on(const Vec3& normal) {
  return static_cast<float>(0.42 + 0.42 * std::max(0.0, normal.dot(Vec3(-0.4, -0.55, 0.733))) +
                            0.22 * std::max(0.0, normal.z()));
}

/// A mesh as a camera sees it.
class Projection {
 public:
  Projection(const TriangleMesh& mesh, const Camera& camera);

  const TriangleMesh& mesh() const { return mesh_; }
  const Camera& camera() const { return camera_; }
  std::span<const Vec3> points() const { return points_; }

  Facing facing_of_face(int f) const;
  Facing facing_of_edge(int h) const;
  Facing facing_of_vertex(int v) const;

  /// Smooth over round parts, but not across a crease or a sharp edge that is not tagged as one.
  float light_at_corner(int h) const;

 private:
  /// Around a vertex, each way. The centre of a disc may have thousands of faces.
  static constexpr int most_steps = 8;

  /// The light that all corners of a vertex share, seen from the front; 0 if its faces differ too much for that.
  float light_if_smooth(int v) const;

  const TriangleMesh& mesh_;
  Camera camera_;
  Buffer<Vec3> points_;
  /// Per face, in the canvas's axes: the unit normal, and then twice the area.
  Buffer<Eigen::Vector4f> normals_;
  Buffer<float> smooth_lights_;
};

}  // namespace subfield
