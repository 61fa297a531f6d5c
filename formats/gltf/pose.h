#pragma once

#include "subfield/formats/gltf/accessor.h"
#include "subfield/formats/gltf/placement.h"

namespace subfield::gltf {

/// One attribute of a primitive's vertices, with its morph targets at the weights that the file gives them.
class MorphedValues {
 public:
  MorphedValues(const Document& document, const Placement& placement, const Json& primitive,
                const std::string& semantic);

  const Accessor& base() const { return base_; }
  bool is_morphed() const { return !targets_.empty(); }
  double value(int row, int column) const;
  Vec3 vector(int row) const { return {value(row, 0), value(row, 1), value(row, 2)}; }

 private:
  Accessor base_;
  std::vector<std::pair<double, Accessor>> targets_;
};

/// Where the scene at rest takes each vertex of a primitive: with its node, or else with the joints of its skin. The
/// node of a skinned mesh does not move it (glTF 2.0, section 3.7.3.2).
class Pose {
 public:
  Pose(const Document& document, const Placement& placement, const Json& primitive);

  /// Whether all vertices have one transform.
  bool is_rigid() const { return influences_.empty(); }
  /// A vertex's joints, with their weights. One without any weight follows its first joint. Throws InputError if it
  /// names a joint that the skin lacks.
  std::vector<std::pair<int, double>> influences_on(int row) const;
  Eigen::Affine3d transform_of(int row) const;

 private:
  const Placement& placement_;
  /// JOINTS_n and WEIGHTS_n.
  std::vector<std::pair<Accessor, Accessor>> influences_;
};

/// How many vertices a primitive has. It must have positions.
int vertex_count(const Document& document, const Json& primitive);

}  // namespace subfield::gltf
