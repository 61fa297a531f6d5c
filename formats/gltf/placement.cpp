#include "subfield/formats/gltf/placement.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"

namespace subfield::gltf {
namespace {

Eigen::Affine3d own_transform(const tinygltf::Node& node) {
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  if (!node.matrix.empty()) transform.affine() = Eigen::Map<const Eigen::Matrix4d>(node.matrix.data()).topRows<3>();
  if (!node.translation.empty()) transform.translate(Vec3(node.translation.data()));
  if (!node.rotation.empty()) transform.rotate(Eigen::Quaterniond(node.rotation.data()).normalized());
  if (!node.scale.empty()) transform.scale(Vec3(node.scale.data()));
  return transform;
}

std::vector<int> root_nodes(const Document& document) {
  const tinygltf::Model& model = document.model;
  if (!model.scenes.empty())
    return document.at(model.scenes, std::max(model.defaultScene, 0), "scene", "the file").nodes;
  std::set<int> children;
  for (const tinygltf::Node& node : model.nodes) children.insert(node.children.begin(), node.children.end());
  std::vector<int> roots;
  for (int node = 0; node < std::ssize(model.nodes); ++node) {
    if (!children.contains(node)) roots.push_back(node);
  }
  return roots;
}

}  // namespace

std::vector<Placement> placements_of(const Document& document, Mentions& unread) {
  const tinygltf::Model& model = document.model;
  std::vector<Placement> placements;
  for (int mesh = 0; model.nodes.empty() && mesh < std::ssize(model.meshes); ++mesh) placements.push_back({mesh, ""});

  std::vector<std::pair<int, Eigen::Affine3d>> stack;
  const auto push = [&](const std::vector<int>& nodes, const Eigen::Affine3d& above) {
    for (std::size_t i = nodes.size(); i > 0; --i) stack.emplace_back(nodes[i - 1], above);
  };
  std::vector<bool> seen(model.nodes.size(), false);
  for (push(root_nodes(document), Eigen::Affine3d::Identity()); !stack.empty();) {
    const auto [index, above] = stack.back();
    stack.pop_back();
    const tinygltf::Node& node = document.at(model.nodes, index, "node", "the scene");
    if (seen[index]) throw InputError(fmt::format("node {} is reached twice, but the nodes must form trees", index));
    seen[index] = true;
    const Eigen::Affine3d transform = above * own_transform(node);
    if (node.mesh >= 0) {
      document.at(model.meshes, node.mesh, "mesh", fmt::format("node {}", index));
      placements.push_back({node.mesh, node.name, transform});
    }
    push(node.children, transform);
  }

  std::vector<bool> placed(model.meshes.size(), false);
  for (const Placement& placement : placements) placed[placement.mesh] = true;
  if (std::find(placed.begin(), placed.end(), false) != placed.end())
    unread.add("the meshes that are not in its scene");
  if (model.scenes.size() > 1) unread.add("the scenes but the default one");
  return placements;
}

}  // namespace subfield::gltf
