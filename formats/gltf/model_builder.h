#pragma once

#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// A model with one buffer, which grows.
struct ModelBuilder {
  ModelBuilder();

  /// Each returns the number of what it adds.
  int add_view(std::span<const std::byte> bytes);
  int add_indices(std::span<const int> indices);
  /// The table is 1 to 4 wide, in a type that glTF has.
  int add_vertex_table(const Dataset& table);

  tinygltf::Model model;
};

}  // namespace subfield::gltf
