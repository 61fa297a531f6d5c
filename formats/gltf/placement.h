#pragma once

#include <memory>

#include "subfield/formats/gltf/document.h"
#include "subfield/geometry/types.h"

namespace subfield::gltf {

/// A mesh of the file, where one node, or one of that node's instances, puts it.
struct Placement {
  int node = 0;
  int mesh = 0;
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  /// If the node has a skin: where each joint takes a vertex.
  std::shared_ptr<const std::vector<Eigen::Affine3d>> joints = {};
};

/// A file without nodes gets one for each mesh, and one without scenes a scene of all its nodes. A scene then lists
/// only nodes that have no parent, if that changes nothing that it shows.
void complete_scene(Document& document);

/// Those of the default scene, depth first.
std::vector<Placement> placements_of(const Document& document);

/// How many times a node shows its mesh, from the JSON alone.
int instance_count(const Json& root, const Json& node);

}  // namespace subfield::gltf
