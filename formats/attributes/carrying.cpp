#include "subfield/formats/attributes/carrying.h"

#include <algorithm>

#include "subfield/formats/attributes/transfer.h"
#include "subfield/formats/number_type.h"

namespace subfield {
namespace {

bool carries_over(const std::string& name) {
  const bool is_uv_set = name.starts_with("uv_") && name.find_first_not_of("0123456789", 3) == std::string::npos;
  return name != "uv" && !is_uv_set && name != "normal" && name != "tangent" && name != "smoothing_group";
}

/// `row_of(h)` is the table's row for a corner of the source.
template <class RowOf>
Dataset at_points(const Dataset& table, std::span<const SurfacePoint> points, const RowOf& row_of) {
  std::vector<int> nearest(points.size());
  std::ranges::transform(points, nearest.begin(), [&](const SurfacePoint& p) { return row_of(p.nearest_corner()); });
  if (!can_be_blended(table)) return gather_rows(table, nearest);
  return make_table(table.type, points.size(), width_of(table), [&](std::size_t i, std::size_t column) {
    const double own = entry(table, nearest[i], column);
    double change = 0;  // So that what is constant stays exact.
    for (int c = 0; c < 3; ++c)
      change += points[i].weight(c) * (entry(table, row_of(3 * points[i].face + c), column) - own);
    return std::isfinite(change) ? own + change : own;
  });
}

}  // namespace

bool has_tables_to_carry(const MeshAttributes& attributes) {
  return std::ranges::any_of(attributes.tables, [](const auto& table) { return carries_over(table.first.second); });
}

MeshAttributes carried_to_quads(MeshAttributes attributes, const QuadAnchors& anchors) {
  std::erase_if(attributes.tables, [](const auto& table) { return !carries_over(table.first.second); });
  // A list on a PLY file's faces, and what its materials came from, are those of its triangles.
  std::erase_if(attributes.ply_names, [](const auto& names) {
    return names.first.first == Domain::corner || names.first.second == "material" || !carries_over(names.first.second);
  });
  attributes.labels.erase("smoothing_group");
  attributes.library.clear();
  attributes.textures.clear();

  std::vector<int> faces(anchors.of_quads().size());
  std::ranges::transform(anchors.of_quads(), faces.begin(), &SurfacePoint::face);
  std::vector<SurfacePoint> of_corners;
  for (auto& [key, table] : attributes.tables) {
    if (key.first == Domain::face) {
      table = gather_rows(table, faces);
    } else if (key.first == Domain::vertex) {
      table = at_points(table, anchors.of_vertices(), [&](int h) { return anchors.source().tail(h); });
    } else {
      if (of_corners.empty()) of_corners = anchors.of_corners();
      table = at_points(table, of_corners, [](int h) { return h; });
    }
  }
  return attributes;
}

}  // namespace subfield
