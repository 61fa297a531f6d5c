#include "subfield/formats/gltf/vertex_columns.h"

#include <algorithm>

#include "subfield/formats/attributes/colors.h"

namespace subfield::gltf {
namespace {

/// Empty for one that is not kept, or whose width is not that of its kind.
std::string attribute_name(const std::string& semantic, int width) {
  const auto numbered = [&](const std::string& name) {
    const std::string set = semantic.substr(semantic.find('_'));
    return set == "_0" ? name : name + set;
  };
  if (semantic == "NORMAL" && width == 3) return "normal";
  if (semantic == "TANGENT" && width == 4) return "tangent";
  if (semantic.starts_with("TEXCOORD_") && width == 2) return numbered("uv");
  if (semantic.starts_with("COLOR_") && (width == 3 || width == 4)) return numbered("color");
  return semantic.starts_with('_') && width <= 4 ? semantic.substr(1) : "";
}

/// Each row of `numbers` starts with a normal or a tangent, which stays of unit length.
void turn_directions(std::vector<double>& numbers, bool are_normals, const Pose& pose, std::span<const int> rows) {
  const std::size_t width = are_normals ? 3 : 4;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Eigen::Matrix3d transform = pose.transform_of(rows[i]).linear();
    Eigen::Map<Vec3> direction(&numbers[i * width]);
    direction = ((are_normals ? transform.inverse().transpose() : transform) * direction).normalized().eval();
    // A tangent's fourth number is the handedness of its frame.
    if (!are_normals && transform.determinant() < 0) numbers[i * width + 3] *= -1;
  }
}

}  // namespace

bool VertexColumns::add(const std::string& semantic, const MorphedValues& values, const Pose& pose,
                        std::span<const int> rows, std::size_t first) {
  const Accessor& accessor = values.base();
  const std::string name = attribute_name(semantic, accessor.width());
  if (name.empty() || (parts_.contains(name) && parts_[name].back().first == first)) return false;
  Part& part =
      parts_[name].emplace_back(Part{first, static_cast<std::size_t>(accessor.width()), accessor.type(), 1, {}});
  part.numbers.reserve(rows.size() * part.width);
  for (const int row : rows) {
    for (int c = 0; c < accessor.width(); ++c) part.numbers.push_back(values.value(row, c));
  }

  const bool is_direction = semantic == "NORMAL" || semantic == "TANGENT";
  if (semantic.starts_with("COLOR_") && (part.type == NumberType::uint8 || part.type == NumberType::uint16)) {
    part.unit = !accessor.is_normalized() ? 1 : part.type == NumberType::uint8 ? UINT8_MAX : UINT16_MAX;
  } else if (accessor.is_normalized() || semantic.starts_with("TEXCOORD_") || (is_direction && !is_real(part.type))) {
    part.type = NumberType::float64;
  }
  // In glTF, v runs from the top of an image down.
  for (std::size_t i = 1; semantic.starts_with("TEXCOORD_") && i < part.numbers.size(); i += 2)
    part.numbers[i] = 1 - part.numbers[i];
  const bool stays = pose.is_rigid() && pose.transform_of(0).linear().isIdentity(0) && !values.is_morphed();
  if (is_direction && !stays) turn_directions(part.numbers, semantic == "NORMAL", pose, rows);
  return true;
}

Dataset VertexColumns::joined(const std::vector<Part>& parts, std::size_t rows, double fill) {
  std::size_t width = 0;
  std::size_t covered = 0;
  bool is_uniform = true;
  for (const Part& part : parts) {
    width = std::max(width, part.width);
    covered += part.numbers.size() / part.width;
    is_uniform = is_uniform && part.type == parts[0].type && part.unit == parts[0].unit;
  }
  std::vector<double> numbers(rows * width, missing_value);
  for (const Part& part : parts) {
    for (std::size_t row = 0; row < part.numbers.size() / part.width; ++row) {
      double* place = &numbers[(part.first + row) * width];
      std::fill(std::copy_n(&part.numbers[row * part.width], part.width, place), place + width, fill);
    }
  }
  // Only reals can mark the rows of a primitive that lacks the attribute.
  const bool keeps_type = is_uniform && (covered == rows || is_real(parts[0].type));
  return make_table(keeps_type ? parts[0].type : NumberType::float64, rows, width, [&](std::size_t row, std::size_t c) {
    return (keeps_type ? parts[0].unit : 1) * numbers[row * width + c];
  });
}

void VertexColumns::add_to(MeshAttributes& attributes, const PolygonSoup& soup) const {
  for (const auto& [name, parts] : parts_) {
    const Dataset table = joined(parts, soup.vertices.size(), name.starts_with("color") ? 1 : 0);
    if (holds_colors(name, table)) attributes.color_space = ColorSpace::linear;
    if (name == "uv" || name.starts_with("uv_")) {
      attributes.add(Domain::corner, name, gather_rows(table, soup.corners));
    } else {
      attributes.add(Domain::vertex, name, table);
    }
  }
}

}  // namespace subfield::gltf
