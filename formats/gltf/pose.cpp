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

std::vector<std::pair<int, double>> Pose::influences_on(int row) const {
  std::vector<std::pair<int, double>> found;
  const auto add = [&](double joint, double weight) {
    if (!(joint >= 0 && joint < static_cast<double>(placement_.joints->size())))
      throw InputError(fmt::format("vertex {} of mesh {} uses joint {}, but its skin has {}, counted from 0", row,
                                   placement_.mesh, joint, placement_.joints->size()));
    found.emplace_back(static_cast<int>(joint), weight);
  };
  double total = 0;
  for (const auto& [joints, weights] : influences_) {
    for (int c = 0; c < 4; ++c) {
      if (weights.value(row, c) != 0) add(joints.stored_value(row, c), weights.value(row, c));
      total += weights.value(row, c);
    }
  }
  if (total != 0 || is_rigid()) return found;
  found.clear();
  add(influences_[0].first.stored_value(row, 0), 1);  // As viewers do.
  return found;
}

Eigen::Affine3d Pose::transform_of(int row) const {
  if (is_rigid()) return placement_.transform;
  Eigen::Affine3d blend = Eigen::Affine3d::Identity();
  blend.affine().setZero();
  double total = 0;
  for (const auto& [joint, weight] : influences_on(row)) {
    blend.affine() += weight * (*placement_.joints)[joint].affine();
    total += weight;
  }
  blend.affine() /= total;
  return blend;
}

}  // namespace subfield::gltf
