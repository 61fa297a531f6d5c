#pragma once

#include "subfield/formats/gltf/pose.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield::gltf {

/// The vertex attributes of all primitives, end to end, under our names: NORMAL is `normal`, TEXCOORD_0 is `uv`,
/// TEXCOORD_1 is `uv_1`, and a file's own _NAME is `NAME`.
class VertexColumns {
 public:
  /// Gives the vertices from `first` on the values of these rows, as the pose turns them. Returns false for an
  /// attribute that is not kept.
  bool add(const std::string& semantic, const MorphedValues& values, const Pose& pose, std::span<const int> rows,
           std::size_t first);

  /// UVs go to the corners, as an OBJ file's do.
  void add_to(MeshAttributes& attributes, const PolygonSoup& soup) const;

 private:
  struct Part {
    std::size_t first = 0;
    std::size_t width = 0;
    /// That which holds the numbers without loss.
    NumberType type = NumberType::float64;
    /// The number of that type that stands for 1.
    double unit = 1;
    std::vector<double> numbers;
  };

  static Dataset joined(const std::vector<Part>& parts, std::size_t rows, double fill);

  std::map<std::string, std::vector<Part>> parts_;
};

}  // namespace subfield::gltf
