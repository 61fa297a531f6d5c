#pragma once

#include <cmath>
#include <functional>
#include <span>

#include "subfield/geometry/mesh/triangle_mesh.h"

/// The frames in which a normal map is read, for each corner.
namespace subfield {

using Vec3f = Eigen::Vector3f;
/// The direction in which u grows, and 1 or -1. That times normal x tangent is the direction of v.
using Tangent = Eigen::Vector4f;

/// Means of the faces' normals, by their angles. They are split at the halfedges that are hard, as their twins must be.
Buffer<Vec3f> corner_normals(const TriangleMesh& mesh, const std::function<bool(int)>& is_hard);

/// As MikkTSpace makes them (Mikkelsen, "Simulation of Wrinkled Surfaces Revisited", 2008), and glTF asks: means by
/// angle, in the normal's plane, over the corners that have one vertex, normal, UV and handedness. v runs up.
Buffer<Tangent> corner_tangents(std::span<const Face> faces, std::span<const Vec3> positions,
                                std::span<const Vec3f> normals, std::span<const Complex> uv);

/// The frame at a point, which is blended from those of the corners and not made of unit length again.
struct ShadingFrame {
  ShadingFrame(const Vec3f& blended_normal, const Tangent& blended)
      : tangent(blended.head<3>()),
        across(blended_normal.cross(tangent)),
        normal(blended_normal),
        sign(std::copysign(1.0F, blended.w())) {}

  Vec3f to_space(const Vec3f& mapped) const {
    return mapped.x() * tangent + sign * mapped.y() * across + mapped.z() * normal;
  }
  /// Its inverse, up to a positive factor.
  Vec3f to_map(const Vec3f& direction) const {
    const Vec3f turned = normal.cross(direction);
    return {across.dot(turned), -sign * tangent.dot(turned), direction.dot(tangent.cross(across))};
  }

  Vec3f tangent;
  Vec3f across;
  Vec3f normal;
  /// The bitangent is this times `across`.
  float sign;
};

}  // namespace subfield
