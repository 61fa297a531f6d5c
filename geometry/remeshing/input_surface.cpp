#include "subfield/geometry/remeshing/input_surface.h"

#include <algorithm>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/splits.h"

namespace subfield {

Curve::Curve(const TriangleMesh& mesh, const SharpLine& line)
    : points_{mesh.corner(line.halfedges.front())}, lengths_{0}, is_loop_(line.is_loop) {
  int before = is_loop_ ? line.halfedges.back() : line.halfedges.front();
  for (const int h : line.halfedges) {
    points_.push_back(mesh.corner(next(h)));
    lengths_.push_back(lengths_.back() + mesh.edge(h).norm());
    total_turn_ += angle_between(mesh.edge(before), mesh.edge(h));
    before = h;
  }
}

Vec3 Curve::point_at(double along) const {
  if (is_loop_) along -= length() * std::floor(along / length());
  const auto end = std::upper_bound(lengths_.begin() + 1, lengths_.end() - 1, along) - lengths_.begin();
  const double share = (along - lengths_[end - 1]) / (lengths_[end] - lengths_[end - 1]);
  return points_[end - 1] + share * (points_[end] - points_[end - 1]);
}

InputSurface::InputSurface(const TriangleMesh& mesh, bool find_guides)
    : has_guides_only_(find_guides && !mesh.has_features()),
      mesh_(without_levels(has_guides_only_ ? tag_feature_lines(mesh) : mesh)),
      nearest_(mesh_),
      lines_(sharp_lines(mesh_)),
      patches_(patch_numbers(mesh_)),
      area_(total_area(mesh)),
      diagonal_(bounding_box(mesh.positions()).diagonal().norm()),
      samples_(covering_samples(mesh_, sample_spacing * diagonal_)) {
  for (const SharpLine& line : lines_) curves_.emplace_back(mesh, line);
}

NearestPoint::Hit InputSurface::project(const Vec3& point, const Vec3& normal, int origin) const {
  return nearest_.find_among(point, origin,
                             [&](int f) { return patch(f) == patch(origin) && mesh_.area_vector(f).dot(normal) > 0; });
}

}  // namespace subfield
