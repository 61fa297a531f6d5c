#include <algorithm>
#include <optional>

#include <CGAL/Polygon_mesh_processing/remesh.h>
#include <CGAL/Surface_mesh_simplification/Edge_collapse_visitor_base.h>
#include <CGAL/Surface_mesh_simplification/edge_collapse.h>
#include <Eigen/LU>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/surface_mesh.h"
#include "subfield/geometry/remeshing/remesh.h"

namespace subfield {
namespace {

namespace simplification = CGAL::Surface_mesh_simplification;
using Profile = simplification::Edge_profile<SurfaceMesh>;
using Quadrics = std::vector<Eigen::Matrix4d>;

/// What CGAL's simplification takes from its policies.
#if CGAL_VERSION_MAJOR >= 6
template <class T>
using CgalOptional = std::optional<T>;
#else
template <class T>
using CgalOptional = boost::optional<T>;
#endif
using Placement = CgalOptional<Kernel::Point_3>;
using Cost = CgalOptional<double>;

/// Per vertex, the area-weighted squared distance to its faces' planes (Garland and Heckbert), plus a little of the
/// squared distance to the vertex itself. That second part keeps flat regions evenly meshed.
Quadrics vertex_quadrics(const SurfaceMesh& surface) {
  constexpr double evenness = 0.004;
  Quadrics quadrics(surface.num_vertices(), Eigen::Matrix4d::Zero());
  for (const auto h : surface.halfedges()) {
    if (surface.is_border(h)) continue;
    const std::array<Vec3, 4> p = flap_points(surface, h);
    const auto add_plane = [&](SurfaceMesh::Vertex_index v, const Vec3& normal, double weight) {
      const Eigen::Vector4d plane(normal.x(), normal.y(), normal.z(), -normal.dot(p[0]));
      quadrics[v] += weight * plane * plane.transpose();
    };
    const Vec3 area = (p[1] - p[0]).cross(p[2] - p[0]) / 6;
    add_plane(surface.source(h), area.normalized(), area.norm());
    for (int axis = 0; axis < 3; ++axis) add_plane(surface.source(h), Vec3::Unit(axis), evenness * area.norm());
    if (!surface.is_border(surface.opposite(h))) continue;
    for (const auto v : {surface.source(h), surface.target(h)})
      add_plane(v, area.cross(p[1] - p[0]).normalized(), (p[1] - p[0]).squaredNorm());
  }
  return quadrics;
}

Vec3 best_place(const Eigen::Matrix4d& quadric) {
  return -quadric.topLeftCorner<3, 3>().inverse() * quadric.topRightCorner<3, 1>();
}

/// Whether moving both ends of the edge to `place` turns no face over, and makes no sound face a sliver.
bool keeps_shape(const SurfaceMesh& surface, SurfaceMesh::Halfedge_index edge, const Vec3& place) {
  constexpr double least_agreement = 0.2;
  constexpr double least_quality = 0.25;
  double before = 1;
  double after = 1;
  for (const auto end : {edge, surface.opposite(edge)}) {
    for (const auto h : surface.halfedges_around_target(end)) {
      if (surface.is_border(h)) continue;
      const std::array<Vec3, 4> p = flap_points(surface, h);
      before = std::min(before, triangle_quality(p[0], p[1], p[2]));
      if (surface.face(h) == surface.face(edge) || surface.face(h) == surface.face(surface.opposite(edge))) continue;
      after = std::min(after, triangle_quality(p[0], place, p[2]));
      if ((p[1] - p[0]).cross(p[2] - p[0]).normalized().dot((place - p[0]).cross(p[2] - p[0]).normalized()) <
          least_agreement)
        return false;
    }
  }
  return after >= std::min(least_quality, before);
}

struct QuadricKeeper : simplification::Edge_collapse_visitor_base<SurfaceMesh> {
  explicit QuadricKeeper(Quadrics& all) : quadrics(&all) {}
  // NOLINTNEXTLINE(readability-identifier-naming): CGAL's name
  void OnCollapsed(const Profile& edge, SurfaceMesh::Vertex_index kept) const {
    (*quadrics)[kept] = (*quadrics)[edge.v0()] + (*quadrics)[edge.v1()];
  }
  Quadrics* quadrics;
};

void collapse_to(SurfaceMesh& surface, Quadrics& quadrics, int faces) {
  const auto sum = [&](const Profile& edge) -> Eigen::Matrix4d { return quadrics[edge.v0()] + quadrics[edge.v1()]; };
  const auto place = [&](const Profile& edge) { return Placement(to_point(best_place(sum(edge)))); };
  const auto cost = [&](const Profile& edge, const Placement& point) {
    const Eigen::Vector4d p = to_vec3(*point).homogeneous();
    return p.allFinite() ? Cost(p.dot(sum(edge) * p)) : Cost();
  };
  const auto filter = [&](const Profile& edge, const Placement& point) {
    return point && keeps_shape(surface, edge.v0_v1(), to_vec3(*point)) ? point : Placement();
  };
  const auto stop = [&](auto&&...) { return static_cast<int>(surface.number_of_faces()) <= faces; };
  simplification::edge_collapse(
      surface, stop,
      CGAL::parameters::get_cost(cost).get_placement(place).filter(filter).visitor(QuadricKeeper(quadrics)));
}

/// Flips edges where that gives better triangles, or valences nearer to 6, and hardly changes the shape.
void flip_for_quality(SurfaceMesh& surface) {
  constexpr double flat_enough = 0.8;
  constexpr double valence_worth = 0.04;
  constexpr int sweeps = 4;
  const auto excess = [&](SurfaceMesh::Halfedge_index h) {
    return static_cast<int>(surface.degree(surface.target(h))) - (surface.is_border(surface.target(h)) ? 4 : 6);
  };
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const auto edge : surface.edges()) {
      const auto h = surface.halfedge(edge);
      if (!can_flip(surface, h)) continue;
      const auto [a, b, c, d] = flap_points(surface, h);
      const double bend_before = (b - a).cross(c - a).normalized().dot((d - a).cross(b - a).normalized());
      const double bend_after = (d - a).cross(c - a).normalized().dot((c - b).cross(d - b).normalized());
      if (bend_before < flat_enough || bend_after < flat_enough) continue;
      const int valence_gain = excess(h) + excess(surface.opposite(h)) - excess(surface.next(h)) -
                               excess(surface.next(surface.opposite(h))) - 2;
      const double gain = std::min(triangle_quality(a, d, c), triangle_quality(b, c, d)) -
                          std::min(triangle_quality(a, b, c), triangle_quality(a, d, b));
      if (gain + 2 * valence_worth * valence_gain > 1e-9) CGAL::Euler::flip_edge(h, surface);
    }
  }
}

/// Makes the faces even and finer than the result's, along the sharp edges.
void refine_evenly(SurfaceMesh& surface, double length) {
  constexpr double sharp_cosine = 0.5;
  auto sharp = surface.add_property_map<SurfaceMesh::Edge_index, bool>("e:sharp", false).first;
  for (const auto edge : surface.edges()) {
    const auto [a, b, c, d] = flap_points(surface, surface.halfedge(edge));
    sharp[edge] = !surface.is_border(edge) &&
                  (b - a).cross(c - a).normalized().dot((d - a).cross(b - a).normalized()) < sharp_cosine;
  }
  CGAL::Polygon_mesh_processing::isotropic_remeshing(
      surface.faces(), length, surface, CGAL::parameters::number_of_iterations(3).edge_is_constrained_map(sharp));
  surface.collect_garbage();
}

}  // namespace

TriangleMesh remesh(const TriangleMesh& mesh, int faces) {
  constexpr double finer = 2.5;
  constexpr double tolerated_coarse_share = 0.02;
  // Centred, and in units of the result's edge length, so that CGAL's absolute thresholds hold at any scale.
  const double area = total_area(mesh);
  const double length = std::sqrt(4 * area / (std::numbers::sqrt3 * faces));
  const Vec3 centre = bounding_box(mesh.positions()).center();
  Buffer<Vec3> points;
  for (const Vec3& point : mesh.positions()) points.push_back((point - centre) / length);
  SurfaceMesh surface = to_surface_mesh(points, mesh.faces());

  double coarse_area = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    coarse_area += mesh.edge(h).norm() > 0.8 * length ? mesh.area(face_of(h)) : 0;
  if (coarse_area > tolerated_coarse_share * area) refine_evenly(surface, 1 / finer);

  // Flips between the rounds open collapses that bad triangles had blocked.
  Quadrics quadrics = vertex_quadrics(surface);
  for (const int factor : {3, 1, 1}) {
    collapse_to(surface, quadrics, factor * faces);
    flip_for_quality(surface);
  }

  surface.collect_garbage();
  points.clear();
  for (const auto v : surface.vertices()) points.push_back(centre + length * to_vec3(surface.point(v)));
  Buffer<Face> result;
  for (const auto f : surface.faces()) result.push_back(corners_from(surface, surface.halfedge(f)));
  return {std::move(points), std::move(result)};
}

}  // namespace subfield
