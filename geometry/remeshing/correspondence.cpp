#include "subfield/geometry/remeshing/correspondence.h"

#include <algorithm>

#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/remeshing/samples.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

int nearest_corner(const TriangleMesh& mesh, const NearestPoint::Hit& hit) {
  const Face& corners = mesh.faces()[hit.face];
  return *std::min_element(corners.begin(), corners.end(), [&](int a, int b) {
    return (mesh.position(a) - hit.point).squaredNorm() < (mesh.position(b) - hit.point).squaredNorm();
  });
}

/// The point of `search`'s mesh that stands for a point on face `f` of `from`. A dense mesh has so many that they skip
/// the search where a short walk leads to a face that they lie just over, and that faces the same way.
NearestPoint::Hit counterpart(const NearestPoint& search, int guess, const TriangleMesh& from, int f,
                              const Vec3& point) {
  constexpr double most_height = 0.2;  // Of the size of the face below.
  constexpr double least_squared_cosine = 0.99;
  if (!is_at_least(Density::beyond_cache, from)) return search.find(point, guess);
  const NearestPoint::Hit hit = NearestPoint::follow(search.mesh(), guess, point);
  const Vec3 normal = search.mesh().area_vector(hit.face);
  const double twice_area = normal.norm();
  const double height = (point - hit.point).dot(normal) / twice_area;
  const bool lies_just_over = height * height >= least_squared_cosine * hit.squared_distance &&
                              hit.squared_distance < most_height * most_height * twice_area;
  return lies_just_over && from.area_vector(f).dot(normal) > 0 ? hit : search.find(point, hit.face);
}

struct Nearest {
  std::vector<int> vertices;
  std::vector<int> faces;
};

/// `samples` include every vertex of `from`.
Nearest nearest_in(const TriangleMesh& to, const NearestPoint& search, const TriangleMesh& from,
                   const Samples& samples) {
  Nearest nearest{std::vector<int>(from.vertex_count()), std::vector<int>(from.face_count())};
  Buffer<int> face_at_vertex(from.vertex_count());
  parallel_blocks(samples.count(), default_block / 8, [&](int begin, int end) {
    NearestPoint::Hit hit;
    for (int i = begin; i < end; ++i) {
      if (samples.vertices[i] < 0) continue;
      hit = counterpart(search, hit.face, from, samples.faces[i], samples.points[i]);
      nearest.vertices[samples.vertices[i]] = nearest_corner(to, hit);
      face_at_vertex[samples.vertices[i]] = hit.face;
    }
  });
  parallel_for(from.face_count(), [&](int f) {
    const auto [i, j, k] = from.faces()[f];
    const auto [a, b, c] = std::array{face_at_vertex[i], face_at_vertex[j], face_at_vertex[k]};
    // Most faces of a dense mesh lie within one face of a coarse one, and need no search of their own.
    nearest.faces[f] = a == b && a == c ? a : counterpart(search, b == c ? b : a, from, f, from.barycentre(f)).face;
  });
  return nearest;
}

}  // namespace

SourceMap nearest_elements(const TriangleMesh& mesh, const InputSurface& input) {
  Nearest in_input = nearest_in(input.mesh(), input.nearest(), mesh, vertex_samples(mesh));
  Nearest in_mesh = nearest_in(mesh, NearestPoint(mesh), input.mesh(), input.samples());
  return input.in_given_numbers(
      {std::move(in_input.vertices), std::move(in_input.faces), std::move(in_mesh.vertices), std::move(in_mesh.faces)});
}

SourceMap nearest_elements(const Decimation& decimation, const TriangleMesh& original) {
  const TriangleMesh& mesh = decimation.mesh;
  if (decimation.collapses.empty()) return SourceMap::identity(mesh.vertex_count(), mesh.face_count());
  SourceMap map{decimation.vertices, std::vector<int>(mesh.face_count()), std::vector<int>(original.vertex_count()),
                std::vector<int>(original.face_count())};
  for (int v = 0; v < mesh.vertex_count(); ++v) map.vertex_to_mesh[decimation.vertices[v]] = v;
  for (auto i = std::ssize(decimation.collapses) - 1; i >= 0; --i)
    map.vertex_to_mesh[decimation.collapses[i].removed] = map.vertex_to_mesh[decimation.collapses[i].kept];
  parallel_for(original.face_count(), [&](int f) {
    prefetch_corners(original, f);
    const int start = face_of(mesh.outgoing(map.vertex_to_mesh[original.tail(3 * f)]));
    map.face_to_mesh[f] = walk_toward(mesh, start, original.barycentre(f));
  });
  parallel_for(mesh.face_count(), [&](int f) {
    const int start = face_of(original.outgoing(decimation.vertices[mesh.tail(3 * f)]));
    map.faces[f] = walk_toward(original, start, mesh.barycentre(f));
  });
  return map;
}

}  // namespace subfield
