#pragma once

/// @file
/// Meshes to and from `CGAL::Surface_mesh`. Programs include <subfield/cgal.h>, which adds fields and UVs.

#include <vector>

#include <CGAL/Surface_mesh.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/edges.h"

namespace subfield {
namespace detail {

template <class Point>
Vec3 to_vec3(const Point& p) {
  return {CGAL::to_double(p.x()), CGAL::to_double(p.y()), CGAL::to_double(p.z())};
}

/// Calls `visit(h, halfedge)` for each halfedge inside a face, with the number that a `TriangleMesh` gives it.
template <class Point, class Visit>
void for_each_numbered_halfedge(const CGAL::Surface_mesh<Point>& surface, const Visit& visit) {
  int h = 0;
  for (const auto face : surface.faces()) {
    // CGAL names a corner by the halfedge that arrives there, and we by the one that leaves.
    auto halfedge = surface.halfedge(face);
    for (int c = 0; c < 3; ++c) visit(h++, halfedge = surface.next(halfedge));
    if (halfedge != surface.halfedge(face)) throw InputError("the Surface_mesh has a face that is not a triangle");
  }
}

template <class Point>
Buffer<Vec3> positions_of(const CGAL::Surface_mesh<Point>& surface) {
  Buffer<Vec3> positions;
  positions.reserve(surface.number_of_vertices());
  for (const auto vertex : surface.vertices()) positions.push_back(to_vec3(surface.point(vertex)));
  return positions;
}

template <class Point>
Buffer<Face> faces_of(const CGAL::Surface_mesh<Point>& surface) {
  std::vector<int> number(surface.num_vertices());  // Removed vertices leave holes among the indices.
  int count = 0;
  for (const auto vertex : surface.vertices()) number[vertex.idx()] = count++;
  Buffer<Face> faces(surface.number_of_faces());
  for_each_numbered_halfedge(
      surface, [&](int h, auto halfedge) { faces[face_of(h)][h % 3] = number[surface.source(halfedge).idx()]; });
  return faces;
}

/// `for_each(count, body)` calls the body for each number below the count, in any order and on any threads.
template <class Point, class ForEach>
CGAL::Surface_mesh<Point> linked_surface_mesh(const TriangleMesh& mesh, const ForEach& for_each) {
  using Surface = CGAL::Surface_mesh<Point>;
  using Halfedge = typename Surface::Halfedge_index;
  using Vertex = typename Surface::Vertex_index;

  // CGAL has the two halfedges of edge e at 2e and 2e + 1, on the border too.
  const Edges edges(mesh);
  const auto halfedge = [&](int h) { return Halfedge(2 * edges.of_halfedge[h] + int{!mesh.owns_edge(h)}); };

  Surface surface;
  surface.resize(mesh.vertex_count(), edges.count(), mesh.face_count());
  for_each(mesh.face_count(), [&](int f) {
    const typename Surface::Face_index face(f);
    surface.set_halfedge(face, halfedge(3 * f + 2));
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      surface.set_target(halfedge(h), Vertex(mesh.head(h)));
      surface.set_next(halfedge(h), halfedge(next(h)));
      surface.set_face(halfedge(h), face);
      if (mesh.twin(h) >= 0) continue;
      surface.set_target(surface.opposite(halfedge(h)), Vertex(mesh.tail(h)));
      surface.set_next(surface.opposite(halfedge(mesh.outgoing(mesh.head(h)))), surface.opposite(halfedge(h)));
    }
  });
  for_each(mesh.vertex_count(), [&](int v) {
    const Vec3& position = mesh.position(v);
    surface.point(Vertex(v)) = Point(position.x(), position.y(), position.z());
    surface.set_halfedge(Vertex(v), surface.opposite(halfedge(mesh.outgoing(v))));
  });
  return surface;
}

}  // namespace detail

/// Vertices and faces keep their numbers, and each face its first corner. The halfedges are linked directly: `add_face`
/// would search for each twin, in time that grows with the valence.
template <class Point>
CGAL::Surface_mesh<Point> to_surface_mesh(const TriangleMesh& mesh) {
  return detail::linked_surface_mesh<Point>(mesh, [](int count, const auto& body) {
    for (int i = 0; i < count; ++i) body(i);
  });
}

/// Vertices and faces keep their order, without those that were removed. Throws InputError unless the surface is a
/// manifold of triangles that uses every vertex.
template <class Point>
TriangleMesh from_surface_mesh(const CGAL::Surface_mesh<Point>& surface) {
  return {detail::positions_of(surface), detail::faces_of(surface)};
}

}  // namespace subfield
