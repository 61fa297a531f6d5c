#include "subfield/formats/gltf/mapped_faces.h"

#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/single_precision.h"
#include "subfield/geometry/repair/triangle_soup.h"

namespace subfield::gltf {
namespace {

std::array<double, 2> as_stored(Complex uv) { return {nearest_float(uv.real()), nearest_float(1 - uv.imag())}; }

/// Twice its area in the map, with v running up.
double map_area(const MappedTriangle& triangle) {
  const auto place = [&](int c) { return Complex(triangle[c].uv[0], -triangle[c].uv[1]); };
  return cross(place(1) - place(0), place(2) - place(0));
}

void mirror_map(MappedTriangle& triangle) {
  for (MappedCorner& corner : triangle) corner.uv[0] = -corner.uv[0];
}

}  // namespace

void require_made_of(const PolygonSoup& soup, const Topology& mesh, const SourceMap& source) {
  const auto is_in_mesh = [&](int v) { return source.vertex_to_mesh[v] >= 0; };
  if (source.vertex_to_mesh.size() != soup.vertices.size() || std::ssize(source.face_to_mesh) != soup.polygon_count() ||
      std::ssize(source.vertices) != mesh.vertex_count() || !std::ranges::all_of(source.vertices, is_in_mesh))
    throw InputError("/asset/source does not fit the asset's scene");
}

MappedFaces::MappedFaces(const PolygonSoup& soup, const AssetMap& map)
    : soup_(soup), map_(map), first_face_(soup.polygon_count(), -1), next_face_(map.mesh.face_count()) {
  const SourceMap& source = map.source;
  require_made_of(soup, map.mesh, source);
  origins_ = corner_origins(soup, {map.mesh, source, {}});
  for (int f = map.mesh.face_count() - 1; f >= 0; --f) next_face_[f] = std::exchange(first_face_[source.faces[f]], f);
}

MappedTriangle MappedFaces::of_face(int f) const {
  MappedTriangle triangle;
  for (int c = 0; c < 3; ++c) {
    const CornerOrigin& origin = origins_[3 * f + c];
    triangle[c] = {soup_.corners[origin.corner], soup_.corners[origin.towards], origin.share,
                   as_stored(map_.uv[3 * f + c])};
  }
  if (was_turned(origins_, f)) {
    std::swap(triangle[1], triangle[2]);
    mirror_map(triangle);
  }
  return triangle;
}

Complex MappedFaces::extended_map(const Vec3& near, const Vec3& point) {
  const TriangleMesh& mesh = map_.mesh;
  if (!nearest_) nearest_.emplace(mesh);
  const int f = nearest_->find(near).face;
  const Vec3 normal = (mesh.corner(3 * f + 1) - mesh.corner(3 * f)).cross(mesh.corner(3 * f + 2) - mesh.corner(3 * f));
  Complex uv;
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    const Vec3 across = (mesh.corner(next(h)) - point).cross(mesh.corner(next(next(h))) - point);
    uv += across.dot(normal) / normal.squaredNorm() * map_.uv[h];
  }
  return uv;
}

MappedTriangle MappedFaces::of_dropped(int triangle) {
  constexpr double inset = 0.01;
  // Beyond this share of the triangle's size, two faces' maps differ by a seam and not by their bend.
  constexpr double same_chart = 0.25;
  const std::span<const int> vertices = soup_.polygon(triangle);
  const auto point = [&](int c) -> const Vec3& { return soup_.vertices[vertices[c]]; };
  const Vec3 centre = (point(0) + point(1) + point(2)) / 3;
  const Complex mapped_centre = extended_map(centre, centre);
  MappedTriangle mapped;
  for (int c = 0; c < 3; ++c) {
    // The back of a sheet may be triangulated in another way, so each corner asks the face that it lies on.
    const Complex by_centre = extended_map(centre, point(c));
    const Complex by_corner = extended_map(point(c) + inset * (centre - point(c)), point(c));
    const bool agree = std::abs(by_corner - by_centre) <= same_chart * std::abs(by_centre - mapped_centre);
    mapped[c] = {vertices[c], vertices[c], 0, as_stored(agree ? by_corner : by_centre)};
  }
  if (map_area(mapped) < 0) mirror_map(mapped);
  return mapped;
}

void MappedFaces::append(int triangle, bool may_open, std::vector<MappedTriangle>& triangles) {
  for (int f = first_face_[triangle]; f >= 0; f = next_face_[f]) triangles.push_back(of_face(f));
  if (first_face_[triangle] >= 0) return;
  const auto point = [&](int c) -> const Vec3& { return soup_.vertices[soup_.polygon(triangle)[c]]; };
  const MappedTriangle dropped = of_dropped(triangle);
  if (may_open || (map_area(dropped) > 0 && !has_zero_area(point(0), point(1), point(2)))) triangles.push_back(dropped);
}

}  // namespace subfield::gltf
