#pragma once

#include "subfield/formats/gltf/accessor.h"

namespace subfield::gltf {

/// The vertex attributes of all primitives, end to end, under our names: NORMAL is `normal`, TEXCOORD_0 is `uv`,
/// TEXCOORD_1 is `uv_1`, and a file's own _NAME is `NAME`.
class VertexColumns {
 public:
  /// Gives the vertices from `first` on the values of these rows, as `transform` changes them. Returns false for an
  /// attribute that is not kept.
  bool add(const std::string& semantic, const Accessor& accessor, std::span<const int> rows, std::size_t first,
           const Eigen::Matrix3d& transform);

  /// UVs go to the corners, as an OBJ file's do.
  void add_to(ParsedMesh& mesh) const;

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
