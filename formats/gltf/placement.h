#pragma once

#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// A mesh of the file, where one node puts it.
struct Placement {
  int mesh = 0;
  std::string node_name;
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
};

/// Those of the default scene, depth first. A file without scenes shows all its nodes, and one without nodes its
/// meshes.
std::vector<Placement> placements_of(const Document& document, Mentions& unread);

}  // namespace subfield::gltf
