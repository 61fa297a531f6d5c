#pragma once

#include <span>

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

/// The bridge to CGAL. Slow to compile: only the *_cgal.cpp files include it.
namespace subfield {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using SurfaceMesh = CGAL::Surface_mesh<Kernel::Point_3>;

inline Kernel::Point_3 to_point(const Vec3& v) { return {v.x(), v.y(), v.z()}; }
inline Vec3 to_vec3(const Kernel::Point_3& p) { return {p.x(), p.y(), p.z()}; }

/// Vertices and faces keep their numbers.
inline SurfaceMesh to_surface_mesh(std::span<const Vec3> points, std::span<const Face> faces) {
  SurfaceMesh surface;
  for (const Vec3& point : points) surface.add_vertex(to_point(point));
  const auto vertex = [](int v) { return SurfaceMesh::Vertex_index(v); };
  for (const auto& [a, b, c] : faces) {
    if (!surface.add_face(vertex(a), vertex(b), vertex(c)).is_valid())
      throw InputError("the faces do not form a manifold surface");
  }
  return surface;
}

/// The corners from the source of `h` on.
inline Face corners_from(const SurfaceMesh& surface, SurfaceMesh::Halfedge_index h) {
  return {static_cast<int>(surface.source(h).idx()), static_cast<int>(surface.target(h).idx()),
          static_cast<int>(surface.target(surface.next(h)).idx())};
}

/// The source and the target of `h`, then the apex on its side, then the other apex.
inline std::array<Vec3, 4> flap_points(const SurfaceMesh& surface, SurfaceMesh::Halfedge_index h) {
  const auto head = [&](SurfaceMesh::Halfedge_index g) { return to_vec3(surface.point(surface.target(g))); };
  return {head(surface.opposite(h)), head(h), head(surface.next(h)), head(surface.next(surface.opposite(h)))};
}

/// Whether `h` is an interior edge whose apexes are not joined yet.
inline bool can_flip(const SurfaceMesh& surface, SurfaceMesh::Halfedge_index h) {
  if (surface.is_border(surface.edge(h))) return false;
  const auto left = surface.target(surface.next(h));
  const auto right = surface.target(surface.next(surface.opposite(h)));
  return left != right && !surface.halfedge(left, right).is_valid();
}

}  // namespace subfield
