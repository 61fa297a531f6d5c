#pragma once

#include <optional>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// A point of a face, on one sheet of a field.
struct FieldPoint {
  Vec3 position(const TriangleMesh& mesh) const {
    return weights[0] * mesh.corner(3 * face) + weights[1] * mesh.corner(3 * face + 1) +
           weights[2] * mesh.corner(3 * face + 2);
  }

  int face = 0;
  int sheet = 0;
  /// Barycentric.
  Vec3 weights = Vec3::Constant(1.0 / 3);
};

/// Follows one vector of a field exactly: straight through each face, and across each edge by the matching. Where the
/// vectors on both sides lead into an edge, it goes along that.
class FieldWalk {
 public:
  /// `heading` turns the vector: 1 follows it, -1 goes back, and i goes to its left. Mesh and field must outlive the
  /// walk.
  FieldWalk(const TriangleMesh& mesh, const DirectionalField& field, const FieldPoint& start, Complex heading)
      : mesh_(mesh), field_(field), heading_(heading), at_(start) {}

  /// The way through one face.
  struct Step {
    FieldPoint at(double share) const { return {from.face, from.sheet, from.weights + share * (to - from.weights)}; }

    FieldPoint from;
    Vec3 to;
  };
  /// Nothing once it has reached a boundary, a face where the vector vanishes, or a place from which it leads nowhere.
  std::optional<Step> step();

 private:
  Vec3 direction(int face, int sheet) const;
  /// How fast the barycentric coordinates change.
  Vec3 rates(int face, int sheet) const;
  void cross_edge(int h);
  void pass_vertex(int corner);

  const TriangleMesh& mesh_;
  const DirectionalField& field_;
  Complex heading_;
  std::optional<FieldPoint> at_;
  /// If it goes along an edge: the corner of its face, from 0 to 2, where that ends.
  std::optional<int> edge_end_;
};

}  // namespace subfield
