#include "subfield/formats/gltf/pose.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"

namespace subfield::gltf {

int vertex_count(const Document& document, const Json& primitive) {
  return document.at("accessors", primitive.at("attributes").at("POSITION")).at("count");
}

MorphedValues::MorphedValues(const Document& document, const Placement& placement, const Json& primitive,
                             const std::string& semantic)
    : base_(document, primitive.at("attributes").at(semantic)) {
  const int count = vertex_count(document, primitive);
  const std::string role = fmt::format("{} of mesh {}", semantic, placement.mesh);
  base_.require_shape(count, semantic == "POSITION" ? 3 : base_.width(), role);
  const Json& node = document.at("nodes", placement.node);
  const Json& weights = part(node.contains("weights") ? node : document.at("meshes", placement.mesh), "weights");
  const Json& targets = part(primitive, "targets");
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (!targets[i].contains(semantic)) continue;
    const Accessor offsets(document, targets[i].at(semantic));
    offsets.require_shape(count, std::min(offsets.width(), base_.width()), "a morph target's " + role);
    if (const double weight = number_or(weights, i, 0); weight != 0) targets_.emplace_back(weight, offsets);
  }
}

double MorphedValues::value(int row, int column) const {
  double sum = base_.value(row, column);
  for (const auto& [weight, offsets] : targets_) {
    if (column < offsets.width()) sum += weight * offsets.value(row, column);
  }
  return sum;
}

Pose::Pose(const Document& document, const Placement& placement, const Json& primitive) : placement_(placement) {
  for (int set = 0; placement.joints; ++set) {
    const int joints = whole_or(part(primitive, fmt::format("attributes/JOINTS_{}", set)));
    const int weights = whole_or(part(primitive, fmt::format("attributes/WEIGHTS_{}", set)));
    if (joints < 0 || weights < 0) break;
    const auto& influence = influences_.emplace_back(Accessor(document, joints), Accessor(document, weights));
    for (const Accessor* accessor : {&influence.first, &influence.second})
      accessor->require_shape(vertex_count(document, primitive), 4, fmt::format("the skin of mesh {}", placement.mesh));
  }
}

Eigen::Affine3d Pose::transform_of(int row) const {
  if (is_rigid()) return placement_.transform;
  const auto joint_transform = [&](double joint) -> const Eigen::Affine3d& {
    if (!(joint >= 0 && joint < static_cast<double>(placement_.joints->size())))
      throw InputError(fmt::format("vertex {} of mesh {} uses joint {}, but its skin has {}, counted from 0", row,
                                   placement_.mesh, joint, placement_.joints->size()));
    return (*placement_.joints)[static_cast<std::size_t>(joint)];
  };
  Eigen::Affine3d blend = Eigen::Affine3d::Identity();
  blend.affine().setZero();
  double total = 0;
  for (const auto& [joints, weights] : influences_) {
    for (int c = 0; c < 4; ++c) {
      const double weight = weights.value(row, c);
      if (weight == 0) continue;
      blend.affine() += weight * joint_transform(joints.stored_value(row, c)).affine();
      total += weight;
    }
  }
  // As viewers do, a vertex without any weight follows its first joint.
  if (total == 0) return joint_transform(influences_[0].first.stored_value(row, 0));
  blend.affine() /= total;
  return blend;
}

}  // namespace subfield::gltf
