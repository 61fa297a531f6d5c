#include "subfield/geometry/quads/surface_walker.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

SurfaceWalker::SurfaceWalker(const InputSurface& surface, const std::vector<int>& walls)
    : surface_(surface), mesh_(surface.mesh()), is_wall_(mesh_.halfedge_count(), false) {
  for (const SharpLine& line : surface.lines()) {
    for (const int h : line.halfedges) is_wall_[h] = mesh_.twin(h) < 0;
  }
  for (const int line : walls) {
    for (const int h : surface.lines()[line].halfedges) {
      if (mesh_.twin(h) >= 0) is_wall_[h] = is_wall_[mesh_.twin(h)] = true;
    }
  }
  regions_ = mesh_.has_creases() ? region_numbers(mesh_, is_wall_) : surface.patches();
}

Foothold SurfaceWalker::moved(const Foothold& from, const Vec3& step, const Vec3& tangent) const {
  if (from.line >= 0) {
    const Curve& curve = surface_.curve(from.line);
    double along = from.along + step.dot(tangent);
    if (!curve.is_loop()) along = std::clamp(along, 0.0, curve.length());
    return {curve.point_at(along), from.face, from.line, along};
  }

  const Vec3 target = from.position + step;
  NearestPoint::Hit foot = surface_.nearest().hit_on(from.face, target);
  const auto try_across = [&](int h) {
    const NearestPoint::Hit beyond = surface_.nearest().hit_on(face_of(mesh_.twin(h)), target);
    if (beyond.squared_distance < foot.squared_distance) foot = beyond;
  };
  // The faces beside a corner may be no nearer, where others around it are.
  const auto try_around = [&](int corner) {
    int h = corner;
    for (; !is_wall_[prev(h)] && mesh_.twin(prev(h)) != corner; h = mesh_.twin(prev(h))) try_across(prev(h));
    if (!is_wall_[prev(h)]) return;
    for (h = corner; !is_wall_[h]; h = next(mesh_.twin(h))) try_across(h);
  };
  for (int f = -1; f != foot.face;) {
    f = foot.face;
    const Vec3 point = foot.point;
    const Vec3 normal = mesh_.area_vector(f);
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (point == mesh_.corner(h)) try_around(h);
      if (!is_wall_[h] && mesh_.edge(h).cross(target - mesh_.corner(h)).dot(normal) < 0) try_across(h);
    }
  }
  return {foot.point, foot.face};
}

}  // namespace subfield
