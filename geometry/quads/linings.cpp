#include "subfield/geometry/quads/linings.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/remeshing/nearest_point.h"
#include "subfield/geometry/symmetry/halving.h"

namespace subfield {
namespace {

/// The nearest point, as it is on the positive side of all mirrors. The triangles may differ on the others.
Vec3 symmetric_foot(const Vec3& point, const NearestPoint& surface, std::span<const MirrorPlane> mirrors,
                    double diagonal) {
  if (mirrors.empty()) return surface.find(point).point;
  const MirrorPlane& plane = mirrors.front();
  const bool is_beyond = plane.height_of(point) < 0;
  const Vec3 foot = symmetric_foot(is_beyond ? plane.image_of(point) : point, surface, mirrors.subspan(1), diagonal);
  return lies_on(plane, point, diagonal) ? plane.foot_of(foot) : is_beyond ? plane.image_of(foot) : foot;
}

}  // namespace

bool may_be_lining(const TriangleMesh& lining, const TriangleMesh& other, double gap) {
  constexpr double alike = 0.05;  // Of the area.
  const Eigen::AlignedBox3d own_box = bounding_box(lining.positions());
  const Eigen::AlignedBox3d other_box = bounding_box(other.positions());
  return widened(own_box, gap).contains(other_box) && widened(other_box, gap).contains(own_box) &&
         std::abs(total_area(lining) / total_area(other) - 1) < alike &&
         component_topologies(lining) == component_topologies(other);
}

std::optional<QuadMesh> quads_on_lining(const QuadMesh& quads, const TriangleMesh& lining, double gap,
                                        std::span<const MirrorPlane> mirrors) {
  const NearestPoint nearest(lining);
  const double diagonal = bounding_box(lining.positions()).diagonal().norm();
  Buffer<Vec3> positions;
  std::vector<int> faces_below;
  for (const Vec3& vertex : quads.vertices) {
    const NearestPoint::Hit hit = nearest.find(vertex, faces_below.empty() ? 0 : faces_below.back());
    positions.push_back(mirrors.empty() ? hit.point : symmetric_foot(vertex, nearest, mirrors, diagonal));
    faces_below.push_back(hit.face);
  }
  Buffer<Quad> faces(quads.faces.begin(), quads.faces.end());
  double agreement = 0;
  for (const Quad& quad : faces)
    agreement += QuadShape(corners_of(quad, positions)).normal.dot(lining.normal(faces_below[quad[0]]));
  if (agreement < 0) {
    for (Quad& quad : faces) std::swap(quad[1], quad[3]);  // The diagonal stays.
  }

  QuadMesh copy{std::move(positions), std::move(faces)};
  const QuadQuality quality = measure(copy, lining);
  const bool is_near = distance_to_input(copy, lining) * diagonal <= gap;
  return quality.sound() && quality.crossing_quads == 0 && is_near ? std::optional(std::move(copy)) : std::nullopt;
}

}  // namespace subfield
