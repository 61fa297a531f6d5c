#include "subfield/geometry/remeshing/crossing_guard.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

CrossingGuard::Index::Index(const EditableMesh& mesh)
    : tree(mesh.to_mesh()), ancestors(numbers_below(mesh.face_count())), next_parts(mesh.face_count(), -1) {}

CrossingGuard::CrossingGuard(const EditableMesh& mesh, const NearestPoint& input, double reach)
    : index_(mesh), contacts_(input), reach_(reach) {}

bool CrossingGuard::admits(const EditableMesh& mesh, std::span<const int> replaced,
                           std::span<const Triangle> triangles) {
  Eigen::AlignedBox3d box;
  for (const Triangle& triangle : triangles) box.extend(bounding_box(triangle));
  const auto is_crossed = [&](int f) {
    if (!mesh.has_halfedge(3 * f) || std::ranges::count(replaced, f) > 0) return false;
    const Triangle obstacle{mesh.position(mesh.tail(3 * f)), mesh.position(mesh.tail(3 * f + 1)),
                            mesh.position(mesh.tail(3 * f + 2))};
    const Eigen::AlignedBox3d its_box = bounding_box(obstacle);
    return box.intersects(its_box) && std::ranges::any_of(triangles, [&](const Triangle& triangle) {
             const auto segment =
                 its_box.intersects(bounding_box(triangle)) ? crossing_of(triangle, obstacle) : std::nullopt;
             return segment &&
                    !(contacts_.has_one_near(segment->from, reach_) && contacts_.has_one_near(segment->to, reach_));
           });
  };
  std::vector<int> nearby;
  index_.tree.faces_in(box, nearby);
  for (const int ancestor : nearby) {
    for (int f = ancestor; f >= 0; f = index_.next_parts[f]) {
      if (is_crossed(f)) return false;
    }
  }
  for (std::size_t i = 0; i < triangles.size(); ++i)
    index_.tree.widen(index_.ancestors[replaced[i]], bounding_box(triangles[i]));
  return true;
}

void CrossingGuard::note_split(int f) {
  const int part = static_cast<int>(index_.ancestors.size());
  index_.ancestors.push_back(index_.ancestors[f]);
  index_.next_parts.push_back(std::exchange(index_.next_parts[f], part));
}

}  // namespace subfield
