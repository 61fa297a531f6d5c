#include "subfield/geometry/parameterization/layout.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

void lay_out_components(const Components& components, int levels, std::span<Complex> uv) {
  constexpr double margin = 1.05;
  if (components.count() == 1) return;
  const int corners = static_cast<int>(uv.size());
  const auto component_of = [&](int h) { return components.of_face[face_of(h) >> (2 * levels)]; };
  std::vector<Eigen::AlignedBox2d> boxes(components.count());
  for (int h = 0; h < corners; ++h) boxes[component_of(h)].extend(as_vector(uv[h]));

  double area = 0;
  for (const auto& box : boxes) area += margin * margin * box.volume();
  std::vector<Complex> shifts(boxes.size());
  Eigen::Vector2d cursor(0, 0);
  double row_height = 0;
  for (int c = 0; c < components.count(); ++c) {
    if (cursor.x() > std::sqrt(area)) cursor = {0, cursor.y() + std::exchange(row_height, 0)};
    shifts[c] = {cursor.x() - boxes[c].min().x(), cursor.y() - boxes[c].min().y()};
    cursor.x() += margin * boxes[c].sizes().x();
    row_height = std::max(row_height, margin * boxes[c].sizes().y());
  }
  parallel_for(corners, [&](int h) { uv[h] += shifts[component_of(h)]; });
}

}  // namespace subfield
