#include "subfield/report/viewer/shown_mesh.h"

#include <meshoptimizer.h>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/remeshing/nearest_point.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Numbers the points and wedges of triangles that are given by corners of the mesh.
ShownMesh of_corners(const TriangleMesh& mesh, const CornerUVs& uv, const std::vector<int>& mesh_corners) {
  ShownMesh shown;
  std::vector<int> last_wedge(mesh.vertex_count(), -1);
  std::vector<int> earlier_wedge;
  for (const int h : mesh_corners) {
    int& last = last_wedge[mesh.tail(h)];
    int wedge = last;
    while (wedge >= 0 && !uv.empty() && uv[shown.mesh_corners[wedge]] != uv[h]) wedge = earlier_wedge[wedge];
    if (wedge < 0) {
      if (last < 0) shown.vertices.push_back(mesh.tail(h));
      wedge = static_cast<int>(earlier_wedge.size());
      shown.point_of_wedge.push_back(last < 0 ? static_cast<int>(shown.vertices.size()) - 1
                                              : shown.point_of_wedge[last]);
      shown.mesh_corners.push_back(h);
      earlier_wedge.push_back(std::exchange(last, wedge));
    }
    shown.corners.push_back(wedge);
  }
  return shown;
}

ShownMesh without_levels(const TriangleMesh& mesh, const CornerUVs& uv, int levels) {
  std::vector<int> corners(mesh.halfedge_count() >> (2 * levels));
  for (int h = 0; h < std::ssize(corners); ++h) corners[h] = descendant(h, 0, levels);
  ShownMesh shown = of_corners(mesh, uv, corners);
  for (int f = 0; levels > 0 && f < shown.face_count(); ++f) shown.faces.push_back(central_descendant(f, levels));
  return shown;
}

/// The corners of the mesh at which the triangles lie that are left after collapsing edges.
std::vector<int> simplified_corners(const TriangleMesh& mesh, const ShownMesh& fine, int most_faces) {
  const Eigen::AlignedBox3d box = bounding_box(mesh.positions());
  std::vector<Eigen::Vector3f> positions;
  positions.reserve(fine.mesh_corners.size());
  for (const int h : fine.mesh_corners)
    positions.emplace_back(((mesh.corner(h) - box.center()) / box.diagonal().norm()).cast<float>());

  // Beyond a hundredth of the size, whole parts would vanish. Only the second way, which joins what is near and so
  // spoils the map, can then reach the count. That is needed for a dust of tiny components.
  constexpr float largest_error = 0.01F;
  const std::size_t most_corners = std::size_t{3} * most_faces;
  std::vector<int> wedges(fine.corners.size());
  wedges.resize(meshopt_simplify(wedges.data(), fine.corners.data(), fine.corners.size(), positions[0].data(),
                                 positions.size(), sizeof(positions[0]), most_corners, largest_error));
  if (wedges.size() > most_corners) {
    const std::vector<int> stuck = wedges;
    wedges.resize(meshopt_simplifySloppy(wedges.data(), stuck.data(), stuck.size(), positions[0].data(),
                                         positions.size(), sizeof(positions[0]), most_corners, 1));
    if (wedges.empty() || wedges.size() > most_corners) wedges.assign(stuck.begin(), stuck.begin() + 3 * most_faces);
  }
  for (int& wedge : wedges) wedge = fine.mesh_corners[wedge];
  return wedges;
}

/// The face under a triangle's centre, on its own side of a thin wall.
int face_under(const TriangleMesh& mesh, const NearestPoint& nearest, std::span<const int> corners) {
  const Vec3& a = mesh.corner(corners[0]);
  const Vec3& b = mesh.corner(corners[1]);
  const Vec3& c = mesh.corner(corners[2]);
  const Vec3 centre = (a + b + c) / 3;
  const auto looks_same_way = [&](int f) { return mesh.area_vector(f).dot((b - a).cross(c - a)) > 0; };
  const std::optional<NearestPoint::Hit> hit = nearest.find_nearby(centre, 2 * (centre - a).norm(), looks_same_way);
  return hit ? hit->face : face_of(corners[0]);
}

}  // namespace

ShownMesh shown_mesh(const TriangleMesh& mesh, const CornerUVs& uv, int most_faces) {
  int levels = 0;
  while (levels < mesh.levels() && mesh.face_count() >> (2 * levels) > most_faces) ++levels;
  ShownMesh shown = without_levels(mesh, uv, levels);
  if (shown.face_count() <= most_faces) return shown;

  const std::vector<int> corners = simplified_corners(mesh, shown, most_faces);
  shown = of_corners(mesh, uv, corners);
  shown.faces.resize(shown.face_count());
  const NearestPoint nearest(mesh);
  parallel_for(shown.face_count(),
               [&](int f) { shown.faces[f] = face_under(mesh, nearest, std::span(corners).subspan(3 * f, 3)); });
  return shown;
}

}  // namespace subfield
