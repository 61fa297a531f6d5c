#include "subfield/formats/gltf/placement.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/gltf/accessor.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield::gltf {
namespace {

using Transforms = std::vector<Eigen::Affine3d>;

const Json& instance_attributes(const Json& node) {
  return part(node, "extensions/EXT_mesh_gpu_instancing/attributes");
}

/// `number(part, i, otherwise)` gives entry i of the "translation", the "rotation" or the "scale".
template <class Number>
Eigen::Affine3d composed_transform(const Number& number) {
  const auto vector = [&](int part, double otherwise) {
    return Vec3(number(part, 0, otherwise), number(part, 1, otherwise), number(part, 2, otherwise));
  };
  Eigen::Quaterniond rotation;
  rotation.coeffs() << vector(1, 0), number(1, 3, 1);
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  return transform.translate(vector(0, 0)).rotate(rotation.normalized()).scale(vector(2, 1));
}

/// `number(i)` gives its entries, column by column.
template <class Number>
Eigen::Affine3d matrix_transform(const Number& number) {
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  for (int column = 0; column < 4; ++column) {
    for (int row = 0; row < 3; ++row) transform(row, column) = number(4 * column + row);
  }
  return transform;
}

Eigen::Affine3d own_transform(const Json& node) {
  if (node.contains("matrix")) return matrix_transform([&](int i) { return number_or(node.at("matrix"), i, 0); });
  const std::array parts{&part(node, "translation"), &part(node, "rotation"), &part(node, "scale")};
  return composed_transform([&](int k, int i, double otherwise) { return number_or(*parts[k], i, otherwise); });
}

Transforms instance_transforms(const Document& document, const Json& node) {
  constexpr std::array semantics{"TRANSLATION", "ROTATION", "SCALE"};
  const int count = instance_count(document.json, node);
  std::array<std::optional<Accessor>, 3> parts;
  for (int k = 0; k < 3; ++k) {
    if (const int index = whole_or(part(instance_attributes(node), semantics[k])); index >= 0)
      parts[k]
          .emplace(document, index)
          .require_shape(count, k == 1 ? 4 : 3, fmt::format("the instances' {}", semantics[k]));
  }
  Transforms transforms(count);
  for (int row = 0; row < count; ++row)
    transforms[row] = composed_transform(
        [&](int k, int i, double otherwise) { return parts[k] ? parts[k]->value(row, i) : otherwise; });
  return transforms;
}

std::vector<int> root_nodes(const Document& document) {
  std::vector<bool> is_child(document.list("nodes").size(), false);
  for (const Json& node : document.list("nodes")) {
    for (const int child : part(node, "children")) is_child[child] = true;
  }
  std::vector<int> roots;
  for (int node = 0; node < std::ssize(is_child); ++node) {
    if (!is_child[node]) roots.push_back(node);
  }
  return roots;
}

std::vector<int> numbers_of_list(const Json& list) { return {list.begin(), list.end()}; }

/// Calls `visit(node, parent)` for the nodes of these trees, depth first; but not below one for which it gives false.
template <class Visit>
void walk_nodes(const Document& document, const std::vector<int>& roots, const Visit& visit) {
  std::vector<std::pair<int, int>> stack;
  const auto push = [&](const std::vector<int>& nodes, int parent) {
    for (std::size_t i = nodes.size(); i > 0; --i) stack.emplace_back(nodes[i - 1], parent);
  };
  std::vector<bool> seen(document.list("nodes").size(), false);
  for (push(roots, -1); !stack.empty();) {
    const auto [node, parent] = stack.back();
    stack.pop_back();
    if (seen[node]) throw InputError(fmt::format("node {} is reached twice, but the nodes must form trees", node));
    seen[node] = true;
    if (visit(node, parent)) push(numbers_of_list(part(document.at("nodes", node), "children")), node);
  }
}

/// Of all nodes, as a joint need not be in the scene.
Transforms world_transforms(const Document& document) {
  Transforms world(document.list("nodes").size(), Eigen::Affine3d::Identity());
  walk_nodes(document, root_nodes(document), [&](int node, int parent) {
    const Eigen::Affine3d own = own_transform(document.at("nodes", node));
    world[node] = parent < 0 ? own : world[parent] * own;
    return true;
  });
  return world;
}

Transforms joint_transforms(const Document& document, int index, const Transforms& world) {
  const Json& skin = document.at("skins", index);
  Transforms joints;
  for (const int node : skin.at("joints")) joints.push_back(world[node]);
  if (!skin.contains("inverseBindMatrices")) return joints;
  const Accessor matrices(document, skin.at("inverseBindMatrices"));
  matrices.require_shape(std::max(matrices.count(), static_cast<int>(joints.size())), 16,
                         fmt::format("the inverse bind matrices of skin {}", index));
  for (int j = 0; j < std::ssize(joints); ++j)
    joints[j] = joints[j] * matrix_transform([&](int i) { return matrices.value(j, i); });
  return joints;
}

/// UniGLTF lists the child of an idle parent as a scene's root, which the format forbids. The parent takes its place.
void list_true_roots(Document& document) {
  std::map<int, int> idle_parents;
  for (int i = 0; i < std::ssize(document.list("nodes")); ++i) {
    const Json& node = document.at("nodes", i);
    if (part(node, "children").size() == 1 && !node.contains("mesh") && own_transform(node).matrix().isIdentity(0))
      idle_parents[node.at("children").at(0)] = i;
  }
  const std::vector<int> roots = root_nodes(document);
  for (Json& scene : document.json["scenes"]) {
    const std::vector<int> listed = numbers_of_list(part(scene, "nodes"));
    for (std::size_t i = 0; i < listed.size(); ++i) {
      const auto parent = idle_parents.find(listed[i]);
      if (parent != idle_parents.end() && std::ranges::binary_search(roots, parent->second))
        scene["nodes"][i] = parent->second;
    }
  }
}

}  // namespace

void complete_scene(Document& document) {
  const bool has_nodes = !document.list("nodes").empty();
  for (int mesh = 0; !has_nodes && mesh < std::ssize(document.list("meshes")); ++mesh)
    document.add("nodes", {{"mesh", mesh}});
  if (document.list("scenes").empty()) document.add("scenes", Json::object());
  Json& scene = document.json["scenes"][whole_or(part(document.json, "scene"), 0)];
  if (part(scene, "nodes").empty() && (!has_nodes || document.list("scenes").size() == 1))
    scene["nodes"] = root_nodes(document);
  list_true_roots(document);
}

int instance_count(const Json& root, const Json& node) {
  const Json& attributes = instance_attributes(node);
  return attributes.empty() ? 1 : whole_or(root.at("accessors").at(whole_or(attributes.front())).at("count"));
}

std::vector<Placement> placements_of(const Document& document) {
  const Transforms world = world_transforms(document);
  std::map<int, std::shared_ptr<const Transforms>> skins;
  std::vector<Placement> placements;
  const Json& scene = document.at("scenes", whole_or(part(document.json, "scene"), 0));
  walk_nodes(document, numbers_of_list(part(scene, "nodes")), [&](int index, int /*parent*/) {
    const Json& node = document.at("nodes", index);
    if (part(node, "extensions/KHR_node_visibility/visible") == false) return false;
    if (!node.contains("mesh")) return true;
    const int skin = whole_or(part(node, "skin"));
    if (skin >= 0 && !skins.contains(skin))
      skins[skin] = std::make_shared<Transforms>(joint_transforms(document, skin, world));
    const auto joints = skin >= 0 ? skins.at(skin) : nullptr;
    if (instance_attributes(node).empty()) {
      placements.push_back({index, node.at("mesh"), world[index], joints});
      return true;
    }
    constexpr double bytes_per_instance = 4 * sizeof(Placement);
    require_memory(bytes_per_instance * static_cast<double>(placements.size() + instance_count(document.json, node)),
                   fmt::format("the instances of node {}", index));
    for (const Eigen::Affine3d& instance : instance_transforms(document, node))
      placements.push_back({index, node.at("mesh"), world[index] * instance, joints});
    return true;
  });
  return placements;
}

}  // namespace subfield::gltf
