#pragma once

/// @file
/// For programs that use CGAL: meshes to and from `CGAL::Surface_mesh`, with fields and UVs as its property maps.
/// <subfield/subfield.h> does not include this header, so other programs need no CGAL.
///
///     const TriangleMesh mesh = from_surface_mesh(surface);
///     auto result = to_surface_mesh<Point_3>(mesh);
///     const auto uv_map = add_uv_map(result, uv);
///
/// The calls below take a surface and the data of the mesh that `from_surface_mesh` gives for it, which is the one that
/// `to_surface_mesh` made it from. Each throws InputError if the sizes do not agree.

#include <string>
#include <vector>

#include <CGAL/Kernel_traits.h>

#include "subfield/geometry/mesh/surface_mesh.h"
#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// A halfedge has the UV of the corner at which it arrives, as in CGAL's own parameterizations. Border halfedges have
/// 0.
template <class Point>
using UVMap =
    typename CGAL::Surface_mesh<Point>::template Property_map<typename CGAL::Surface_mesh<Point>::Halfedge_index,
                                                              typename CGAL::Kernel_traits<Point>::Kernel::Point_2>;

/// A field as three property maps of a surface.
template <class Point>
struct FieldMaps {
  /// The surface that has them.
  using Surface = CGAL::Surface_mesh<Point>;
  /// Its kernel's vector.
  using Vector = typename CGAL::Kernel_traits<Point>::Kernel::Vector_3;

  /// N on each face, counter-clockwise.
  typename Surface::template Property_map<typename Surface::Face_index, std::vector<Vector>> vectors;
  /// Across a halfedge, vector k of its face becomes vector (k + matching) mod N of the other face.
  typename Surface::template Property_map<typename Surface::Halfedge_index, int> matching;
  /// The numerator of each vertex's index over N; 0 where the field is regular.
  typename Surface::template Property_map<typename Surface::Vertex_index, int> singularities;
};

/// As the property `name`, which is replaced if the surface has it.
template <class Point>
UVMap<Point> add_uv_map(CGAL::Surface_mesh<Point>& surface, const CornerUVs& uv, const std::string& name = "h:uv") {
  using UV = typename UVMap<Point>::value_type;
  if (uv.size() != 3 * std::size_t{surface.number_of_faces()})
    throw InputError("the UVs are not those of this Surface_mesh");
  UVMap<Point> map = surface.template add_property_map<typename UVMap<Point>::key_type, UV>(name, UV(0, 0)).first;
  detail::for_each_numbered_halfedge(
      surface, [&](int h, auto halfedge) { map[halfedge] = UV(uv[next(h)].real(), uv[next(h)].imag()); });
  return map;
}

/// The inverse of `add_uv_map`.
template <class Point>
CornerUVs from_uv_map(const CGAL::Surface_mesh<Point>& surface, const UVMap<Point>& map) {
  std::vector<Complex> uv(3 * std::size_t{surface.number_of_faces()});
  detail::for_each_numbered_halfedge(surface, [&](int h, auto halfedge) {
    uv[next(h)] = {CGAL::to_double(map[halfedge].x()), CGAL::to_double(map[halfedge].y())};
  });
  return uv;
}

/// As the properties "f:NAME", "h:NAME_matching" and "v:NAME_singularities". The field's locks are not kept.
template <class Point>
FieldMaps<Point> add_field_maps(CGAL::Surface_mesh<Point>& surface, const DirectionalField& field,
                                const std::string& name = "field") {
  using Surface = CGAL::Surface_mesh<Point>;
  using Vector = typename FieldMaps<Point>::Vector;
  require_field_fits(from_surface_mesh(surface), field);
  FieldMaps<Point> maps{
      surface.template add_property_map<typename Surface::Face_index, std::vector<Vector>>("f:" + name).first,
      surface.template add_property_map<typename Surface::Halfedge_index, int>("h:" + name + "_matching", 0).first,
      surface.template add_property_map<typename Surface::Vertex_index, int>("v:" + name + "_singularities", 0).first};
  int f = 0;
  for (const auto face : surface.faces()) {
    maps.vectors[face].clear();
    for (int k = 0; k < field.n; ++k)
      maps.vectors[face].emplace_back(field.vector(f, k).x(), field.vector(f, k).y(), field.vector(f, k).z());
    ++f;
  }
  detail::for_each_numbered_halfedge(surface,
                                     [&](int h, auto halfedge) { maps.matching[halfedge] = field.matching[h]; });
  const std::vector<typename Surface::Vertex_index> vertices(surface.vertices().begin(), surface.vertices().end());
  for (const auto vertex : vertices) maps.singularities[vertex] = 0;
  for (const auto& [v, numerator] : field.singularities) maps.singularities[vertices[v]] = numerator;
  return maps;
}

/// The inverse of `add_field_maps`.
template <class Point>
DirectionalField from_field_maps(const CGAL::Surface_mesh<Point>& surface, const FieldMaps<Point>& maps) {
  const TriangleMesh mesh = from_surface_mesh(surface);
  const std::size_t n = maps.vectors[*surface.faces().begin()].size();
  std::vector<Vec3> vectors;
  for (const auto face : surface.faces()) {
    if (maps.vectors[face].size() != n)
      throw InputError("the faces of the Surface_mesh differ in their number of vectors");
    for (const auto& vector : maps.vectors[face]) vectors.push_back(detail::to_vec3(vector));
  }
  std::vector<int> matching(mesh.halfedge_count());
  detail::for_each_numbered_halfedge(surface, [&](int h, auto halfedge) { matching[h] = maps.matching[halfedge]; });
  DirectionalField field{static_cast<int>(n), vectors, matching};
  int v = 0;
  for (const auto vertex : surface.vertices()) {
    if (maps.singularities[vertex] != 0) field.singularities.push_back({v, maps.singularities[vertex]});
    ++v;
  }
  require_field_fits(mesh, field);
  return field;
}

}  // namespace subfield
