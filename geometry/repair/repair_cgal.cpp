#include "subfield/geometry/repair/repair_cgal.h"

#include <algorithm>

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/boost/graph/Euler_operations.h>

#include "subfield/geometry/mesh/surface_mesh.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using SurfaceMesh = CGAL::Surface_mesh<Kernel::Point_3>;

struct Inside {
  bool yes = false;
};
using PlaneTriangulation = CGAL::Constrained_Delaunay_triangulation_2<
    Kernel,
    CGAL::Triangulation_data_structure_2<
        CGAL::Triangulation_vertex_base_with_info_2<int, Kernel>,
        CGAL::Triangulation_face_base_with_info_2<Inside, Kernel, CGAL::Constrained_triangulation_face_base_2<Kernel>>>,
    CGAL::No_constraint_intersection_requiring_constructions_tag>;

/// The constrained Delaunay triangles of the polygon's shadow along `normal`; none if its outline crosses itself.
std::vector<Face> delaunay_triangles(std::span<const Vec3> points, std::span<const int> polygon, const Vec3& normal) {
  // Dropping a coordinate is exact, so that collinear corners stay so.
  Eigen::Index axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  const double side = normal[axis] < 0 ? -1 : 1;
  PlaneTriangulation plane;
  std::vector<PlaneTriangulation::Vertex_handle> handles;
  for (const int v : polygon) {
    handles.push_back(plane.insert({points[v][(axis + 1) % 3], side * points[v][(axis + 2) % 3]},
                                   handles.empty() ? PlaneTriangulation::Face_handle() : handles.back()->face()));
    handles.back()->info() = v;
  }
  if (plane.dimension() < 2) return {};
  const auto following = [&](std::size_t i) { return handles[(i + 1) % handles.size()]; };
  try {
    for (std::size_t i = 0; i < handles.size(); ++i) {
      if (handles[i] == following(i)) return {};
      plane.insert_constraint(handles[i], following(i));
    }
  } catch (const PlaneTriangulation::Intersection_of_constraints_exception&) {
    return {};
  }
  std::vector<PlaneTriangulation::Face_handle> open;
  for (std::size_t i = 0; i < handles.size(); ++i) {
    PlaneTriangulation::Face_handle right;
    int opposite = 0;
    if (!plane.is_edge(handles[i], following(i), right, opposite)) return {};
    open.push_back(right->vertex(PlaneTriangulation::ccw(opposite)) == handles[i] ? right : right->neighbor(opposite));
  }
  std::vector<Face> triangles;
  while (!open.empty()) {
    const PlaneTriangulation::Face_handle face = open.back();
    open.pop_back();
    if (plane.is_infinite(face)) return {};
    if (std::exchange(face->info().yes, true)) continue;
    triangles.push_back({face->vertex(0)->info(), face->vertex(1)->info(), face->vertex(2)->info()});
    for (int i = 0; i < 3; ++i) {
      if (!face->is_constrained(i)) open.push_back(face->neighbor(i));
    }
  }
  return triangles;
}

/// The corners from the source of `h` on.
Face corners_from(const SurfaceMesh& surface, SurfaceMesh::Halfedge_index h) {
  return {static_cast<int>(surface.source(h).idx()), static_cast<int>(surface.target(h).idx()),
          static_cast<int>(surface.target(surface.next(h)).idx())};
}

/// The source and the target of `h`, then the apex on its side, then the other apex.
std::array<Vec3, 4> flap_points(const SurfaceMesh& surface, SurfaceMesh::Halfedge_index h) {
  const auto head = [&](SurfaceMesh::Halfedge_index g) { return detail::to_vec3(surface.point(surface.target(g))); };
  return {head(surface.opposite(h)), head(h), head(surface.next(h)), head(surface.next(surface.opposite(h)))};
}

/// Whether `h` is an interior edge whose apexes are not joined yet.
bool can_flip(const SurfaceMesh& surface, SurfaceMesh::Halfedge_index h) {
  if (surface.is_border(surface.edge(h))) return false;
  const auto left = surface.target(surface.next(h));
  const auto right = surface.target(surface.next(surface.opposite(h)));
  return left != right && !surface.halfedge(left, right).is_valid();
}

/// CGAL's check of each element of one kind, on all threads.
template <class Index>
bool are_all_valid(const SurfaceMesh& surface, std::size_t count) {
  return parallel_filter(static_cast<int>(count), [&](int i) { return !surface.is_valid(Index(i)); }).empty();
}

/// CGAL's check of the whole mesh is serial, and walks it in no order. On a large one it would take longer than all the
/// rest of the import, so there CGAL checks each element. `Topology` has proven that they form a manifold.
bool passes_check(const SurfaceMesh& surface) {
  constexpr std::size_t many_faces = 100'000;
  if (surface.num_faces() < many_faces) return CGAL::is_valid_polygon_mesh(surface);
  return are_all_valid<SurfaceMesh::Vertex_index>(surface, surface.num_vertices()) &&
         are_all_valid<SurfaceMesh::Halfedge_index>(surface, surface.num_halfedges()) &&
         are_all_valid<SurfaceMesh::Face_index>(surface, surface.num_faces());
}

class ZeroAreaRemover {
 public:
  ZeroAreaRemover(TriangleSoup& soup, const TriangleMesh& mesh)
      : soup_(soup), surface_(to_surface_mesh<Kernel::Point_3>(mesh)) {}

  int run() {
    std::vector<SurfaceMesh::Face_index> left(surface_.faces().begin(), surface_.faces().end());
    const auto is_done = [&](SurfaceMesh::Face_index f) { return surface_.is_removed(f) || !is_flat(f); };
    std::erase_if(left, is_done);
    const int found = static_cast<int>(left.size());
    // A face may be stuck until its neighbour is mended. Only when none moves is one collapsed whatever its shape.
    for (bool force = false; !left.empty();) {
      const std::size_t before = left.size();
      for (const auto f : left) {
        if (!is_done(f) && mend(f, force)) force = false;
      }
      std::erase_if(left, is_done);
      if (left.size() == before && force) break;
      force = left.size() == before;
    }
    for (const auto f : surface_.faces()) {
      const Face now = corners_from(surface_, surface_.halfedge(f));
      if (!std::is_permutation(now.begin(), now.end(), soup_.faces[f].begin())) soup_.faces[f] = now;
    }
    soup_.drop_faces(
        [&](int f) { return surface_.is_removed(SurfaceMesh::Face_index(f)) || is_flat(SurfaceMesh::Face_index(f)); });
    return found;
  }

 private:
  using Halfedge = SurfaceMesh::Halfedge_index;

  bool is_flat(SurfaceMesh::Face_index f) const {
    const auto [a, b, c, d] = flap_points(surface_, surface_.halfedge(f));
    return has_zero_area(a, b, c) || has_zero_area(b, c, a) || has_zero_area(c, a, b);
  }

  double length(Halfedge h) const {
    return std::sqrt(CGAL::squared_distance(surface_.point(surface_.source(h)), surface_.point(surface_.target(h))));
  }

  bool mend(SurfaceMesh::Face_index f, bool force) {
    constexpr double needle_ratio = 1e-6;
    const Halfedge first = surface_.halfedge(f);
    std::array<Halfedge, 3> sides{first, surface_.next(first), surface_.prev(first)};
    std::stable_sort(sides.begin(), sides.end(), [&](Halfedge a, Halfedge b) { return length(a) < length(b); });
    if (force || length(sides[0]) <= needle_ratio * length(sides[2]))
      return collapse(sides[0]) || (force && collapse(sides[1]));
    if (surface_.is_border(surface_.opposite(sides[2]))) {
      if (surface_.is_border(surface_.target(surface_.next(sides[2])))) return false;
      CGAL::Euler::remove_face(sides[2], surface_);
      return true;
    }
    const auto [a, b, apex, other] = flap_points(surface_, sides[2]);
    if (!can_flip(surface_, sides[2]) || has_zero_area(apex, a, other) || has_zero_area(apex, other, b)) return false;
    soup_.face_source[f] = soup_.face_source[surface_.face(surface_.opposite(sides[2]))];
    CGAL::Euler::flip_edge(sides[2], surface_);
    return true;
  }

  bool collapse(Halfedge h) {
    if (surface_.is_border(surface_.opposite(surface_.next(h))) &&
        surface_.is_border(surface_.opposite(surface_.prev(h))))
      return false;
    if (CGAL::is_tetrahedron(h, surface_) || !CGAL::Euler::does_satisfy_link_condition(surface_.edge(h), surface_))
      return false;
    const int a = static_cast<int>(surface_.source(h).idx());
    const int b = static_cast<int>(surface_.target(h).idx());
    const int kept = static_cast<int>(CGAL::Euler::collapse_edge(surface_.edge(h), surface_).idx());
    soup_.merged_into[soup_.point_source[a + b - kept]] = soup_.point_source[kept];
    return true;
  }

  TriangleSoup& soup_;
  SurfaceMesh surface_;
};

}  // namespace

void triangulate_polygon(std::span<const Vec3> points, std::span<const int> polygon, Buffer<Face>& triangles) {
  const int size = static_cast<int>(polygon.size());
  const auto at = [&](int i) -> const Vec3& { return points[polygon[i % size]]; };
  Vec3 normal = Vec3::Zero();
  for (int i = 1; i + 1 < size; ++i) normal += (at(i) - at(0)).cross(at(i + 1) - at(0));
  int apex = 0;
  if (size == 4) {
    // The diagonal whose lesser triangle is larger; the first, unless the other is clearly so.
    const auto turn = [&](int i) { return (at(i + 1) - at(i)).cross(at(i + 2) - at(i + 1)).dot(normal); };
    apex = std::min(turn(1), turn(3)) > 2 * std::max(0.0, std::min(turn(0), turn(2))) ? 1 : 0;
  } else if (const std::vector<Face> found = delaunay_triangles(points, polygon, normal); !found.empty()) {
    triangles.insert(triangles.end(), found.begin(), found.end());
    return;
  }
  for (int i = 1; i + 1 < size; ++i)
    triangles.push_back({polygon[apex], polygon[(apex + i) % size], polygon[(apex + i + 1) % size]});
}

int remove_zero_area_faces(TriangleSoup& soup, const TriangleMesh& mesh) { return ZeroAreaRemover(soup, mesh).run(); }

void check_as_surface_mesh(const TriangleMesh& mesh) {
  const auto on_all_threads = [](int count, const auto& body) { parallel_for(count, body); };
  if (!passes_check(detail::linked_surface_mesh<Kernel::Point_3>(mesh, on_all_threads)))
    throw InputError("CGAL does not find it a valid polygon mesh");
}

}  // namespace subfield
