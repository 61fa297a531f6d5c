#include "subfield/geometry/remeshing/input_surface.h"

#include <algorithm>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

SortedMesh sorted_if_large(const TriangleMesh& mesh) {
  return is_at_least(Density::beyond_cache, mesh) ? in_morton_order(mesh) : SortedMesh{mesh, {}, {}};
}

}  // namespace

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

InputSurface::InputSurface(const TriangleMesh& given, bool find_guides, std::optional<double> diagonal)
    : has_guides_only_(find_guides && !given.has_features()),
      sorted_(sorted_if_large(without_levels(has_guides_only_ ? tag_feature_lines(given) : given))),
      extent_(bounding_box(mesh().positions()).diagonal().norm()),
      diagonal_(diagonal.value_or(extent_)) {
  const auto order =
      is_sorted() && is_dense_scan(mesh()) ? NearestPoint::FaceOrder::morton : NearestPoint::FaceOrder::any;
  run_beside([&] { nearest_ = std::make_unique<NearestPoint>(mesh(), order); },
             [&] {
               patches_ = patch_numbers(mesh());
               lines_ = sharp_lines(mesh());
               running_areas_ = running_areas(mesh());
               samples_ = covering_samples(mesh(), sample_spacing * diagonal_);
             });
  for (const SharpLine& line : lines_) curves_.emplace_back(mesh(), line);
}

SourceMap InputSurface::in_given_numbers(SourceMap map) const {
  if (!is_sorted()) return map;
  const SourceMap sorted = map;
  Buffer<int> given_faces(mesh().face_count());
  parallel_for(mesh().face_count(), [&](int f) {
    given_faces[sorted_.new_faces[f]] = f;
    map.face_to_mesh[f] = sorted.face_to_mesh[sorted_.new_faces[f]];
  });
  parallel_for(mesh().vertex_count(),
               [&](int v) { map.vertex_to_mesh[sorted_.vertices[v]] = sorted.vertex_to_mesh[v]; });
  for (int& v : map.vertices) v = sorted_.vertices[v];
  for (int& f : map.faces) f = given_faces[f];
  return map;
}

NearestPoint::Hit InputSurface::project(const Vec3& point, const Vec3& normal, int origin) const {
  return nearest().find_among(
      point, origin, [&](int f) { return patch(f) == patch(origin) && mesh().area_vector(f).dot(normal) > 0; });
}

NearestPoint::Hit InputSurface::project_again(const Vec3& point, const Vec3& normal, int face) const {
  const NearestPoint::Hit hit = NearestPoint::follow(mesh(), face, point);
  const bool suits = patch(hit.face) == patch(face) && mesh().area_vector(hit.face).dot(normal) > 0;
  return suits ? hit : project(point, normal, face);
}

}  // namespace subfield
