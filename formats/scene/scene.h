#pragma once

#include <optional>
#include <string>
#include <vector>

#include "subfield/formats/content.h"
#include "subfield/geometry/streamlines/streamlines.h"

namespace subfield {

/// Something with a value on each vertex or each face.
struct Layer {
  std::string name;
  bool on_faces = false;
  /// 1 for a scalar; 3 N for N vectors.
  int width = 1;
  SharedArray<double> values;
  /// Whether a value that is not positive is an *alarm*: that of a flipped face or an inverted quad.
  bool must_be_positive = false;

  int element_count() const { return static_cast<int>(values.size() / width); }
  double at(int element, int component = 0) const {
    return values[static_cast<std::size_t>(element) * width + component];
  }
  Vec3 vector(int f, int k) const { return {at(f, 3 * k), at(f, 3 * k + 1), at(f, 3 * k + 2)}; }
  /// A scalar's value, or the length of the longest vector.
  double magnitude(int element) const {
    if (width == 1) return at(element);
    double longest = 0;
    for (int k = 0; k < width / 3; ++k) longest = std::max(vector(element, k).norm(), longest);
    return longest;
  }
  bool is_alarm(int element) const { return must_be_positive && !(at(element) > 0); }
  bool has_alarms() const;
};

/// What there is to see in a record, for pictures, the viewer and ParaView.
struct Scene {
  explicit Scene(const Record& record);

  /// Null if there is none of that name.
  const Layer* find(const std::string& name) const;

  TriangleMesh mesh;
  std::optional<DirectionalField> field;
  /// A flow of mass is nearly zero over most of the surface, and its singularities there are noise.
  bool has_telling_singularities = false;
  /// Empty if there is no parameterization.
  CornerUVs uv;
  /// Whether that is an integer-grid map.
  bool has_grid = false;
  /// The quad mesh that was made of the map. If there is one, it is what a picture or a ParaView file shows.
  std::optional<QuadMesh> quads;
  /// If there are any, they too are what a picture shows, and a ParaView file has them in the place of the mesh.
  std::optional<Streamlines> streamlines;
  /// The most telling one first.
  std::vector<Layer> layers;
  /// A function on the vertices at each of `times`.
  std::vector<double> times;
  std::vector<Layer> frames;
};

}  // namespace subfield
