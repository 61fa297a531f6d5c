#include "subfield/geometry/remeshing/correspondence.h"

#include <algorithm>

#include "subfield/geometry/remeshing/samples.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

int nearest_corner(const TriangleMesh& mesh, const NearestPoint::Hit& hit) {
  const Face& corners = mesh.faces()[hit.face];
  return *std::min_element(corners.begin(), corners.end(), [&](int a, int b) {
    return (mesh.position(a) - hit.point).squaredNorm() < (mesh.position(b) - hit.point).squaredNorm();
  });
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
      hit = search.find(samples.points[i], hit.face);
      nearest.vertices[samples.vertices[i]] = nearest_corner(to, hit);
      face_at_vertex[samples.vertices[i]] = hit.face;
    }
  });
  parallel_for(from.face_count(), [&](int f) {
    const auto [i, j, k] = from.faces()[f];
    const auto [a, b, c] = std::array{face_at_vertex[i], face_at_vertex[j], face_at_vertex[k]};
    // Most faces of a dense mesh lie within one face of a coarse one, and need no search of their own.
    nearest.faces[f] = a == b && a == c ? a : search.find(from.barycentre(f), b == c ? b : a).face;
  });
  return nearest;
}

/// From face to face, across the edge beyond which the point lies farthest, until it lies over one. Unlike a search in
/// space, this stays on its side of a thin wall. Over a bend the point may lie over none; the walk then finds no new
/// face, and ends at the nearest that it has met.
int walk_toward(const TriangleMesh& mesh, int start, const Vec3& point) {
  constexpr std::size_t most_steps = 200;  // Several times as many as cross a face of a decimation.
  thread_local std::vector<int> path;
  path.clear();
  for (int face = start; face >= 0 && path.size() < most_steps;) {
    path.push_back(face);
    const Vec3 normal = mesh.area_vector(face);
    bool lies_over_face = true;
    int following = -1;
    double farthest = 0;
    for (int h = 3 * face; h < 3 * face + 3; ++h) {
      const double beyond = (point - mesh.corner(h)).cross(mesh.edge(h)).dot(normal);
      lies_over_face = lies_over_face && beyond <= 0;
      if (beyond <= farthest || mesh.twin(h) < 0 || std::ranges::count(path, face_of(mesh.twin(h))) > 0) continue;
      farthest = beyond;
      following = face_of(mesh.twin(h));
    }
    if (lies_over_face) return face;
    face = following;
  }
  return std::ranges::min(path, {}, [&](int f) {
    return (nearest_on_triangle(point, mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2)) - point)
        .squaredNorm();
  });
}

}  // namespace

SourceMap nearest_elements(const TriangleMesh& mesh, const InputSurface& input) {
  Nearest in_input = nearest_in(input.mesh(), input.nearest(), mesh, vertex_samples(mesh));
  Nearest in_mesh = nearest_in(mesh, NearestPoint(mesh), input.mesh(), input.samples());
  return input.in_given_numbers({std::move(in_input.vertices), std::move(in_input.faces), std::move(in_mesh.vertices),
          std::move(in_mesh.faces)});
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
