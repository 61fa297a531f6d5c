#pragma once

#include <optional>
#include <string>
#include <vector>

#include "subfield/formats/content.h"

namespace subfield {

/// Something with a value on each vertex or each face.
struct Layer {
  std::string name;
  bool on_faces = false;
  /// 1 for a scalar; 3 N for N vectors.
  int width = 1;
  SharedArray<double> values;

  double at(int element, int component = 0) const {
    return values[static_cast<std::size_t>(element) * width + component];
  }
};

/// What there is to see in a record, for pictures and for ParaView.
struct Scene {
  explicit Scene(const Record& record);

  /// Null if there is none of that name.
  const Layer* find(const std::string& name) const;

  TriangleMesh mesh;
  std::optional<DirectionalField> field;
  /// Empty if there is no parameterization.
  CornerUVs uv;
  /// Whether that is an integer-grid map.
  bool has_grid = false;
  /// The quad mesh that was made of the map. If there is one, it is what a picture or a ParaView file shows.
  std::optional<QuadMesh> quads;
  /// The most telling one first.
  std::vector<Layer> layers;
  /// A function on the vertices at each of `times`.
  std::vector<double> times;
  std::vector<Layer> frames;
};

}  // namespace subfield
