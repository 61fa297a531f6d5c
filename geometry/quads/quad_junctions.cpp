#include "subfield/geometry/quads/quad_junctions.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/remeshing/segments.h"
#include "subfield/geometry/repair/sheets.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

int count_sides(const QuadRings& rings, int from, int to) {
  return static_cast<int>(std::ranges::count(rings.sides_from(from), to, [&](int side) { return rings.head(side); }));
}

/// Each of their edges has one at least.
std::vector<int> sides_on_junctions(const QuadRings& rings) {
  return parallel_filter(rings.side_count(),
                         [&](int side) { return count_sides(rings, rings.tail(side), rings.head(side)) > 1; });
}

}  // namespace

int only_twin(const QuadRings& rings, int side) {
  const int from = rings.tail(side);
  const int to = rings.head(side);
  return from != to && count_sides(rings, from, to) == 1 && count_sides(rings, to, from) == 1 ? rings.twin(side) : -1;
}

QuadMesh cut_open(const QuadMesh& mesh, const std::function<int(int)>& twin_of) {
  const QuadRings rings = rings_of(mesh);
  Buffer<Vec3> vertices(mesh.vertices.begin(), mesh.vertices.end());
  Buffer<Quad> faces(mesh.faces.begin(), mesh.faces.end());
  for (int v = 0; v < rings.vertex_count(); ++v) {
    int fans = 0;
    for (const int first : rings.sides_from(v)) {
      if (twin_of(first) >= 0 || fans++ == 0) continue;
      for (int side = first; side >= 0; side = twin_of(previous_side(side)))
        faces[side / 4][side % 4] = static_cast<int>(vertices.size());
      vertices.push_back(mesh.vertices[v]);
    }
  }
  return {std::move(vertices), std::move(faces)};
}

std::vector<int> vertices_on_junctions(const QuadMesh& mesh) {
  const QuadRings rings = rings_of(mesh);
  std::vector<int> vertices;
  for (const int side : sides_on_junctions(rings))
    vertices.insert(vertices.end(), {rings.tail(side), rings.head(side)});
  sort_unique(vertices);
  return vertices;
}

QuadMesh parted_sheets(const QuadMesh& mesh) {
  const QuadRings rings = rings_of(mesh);
  return sides_on_junctions(rings).empty() ? mesh : cut_open(mesh, [&](int side) { return only_twin(rings, side); });
}

int open_junctions(const QuadMesh& mesh, const TriangleMesh& surface, const Junctions& junctions) {
  if (junctions.empty()) return 0;
  constexpr double most_sag = 0.3;  // These two are of the nearest edge. So a gap of one edge shows.
  constexpr double step = 0.125;
  Sheets sheets(with_features(surface, {}), junctions);
  const std::vector<JunctionLine> lines = sheets.find_lines();
  const QuadRings rings = rings_of(mesh);
  std::vector<Segment> edges;
  std::vector<int> pages;
  for (const int side : sides_on_junctions(rings)) {
    const int from = rings.tail(side);
    const int to = rings.head(side);
    edges.push_back({mesh.vertices[from], mesh.vertices[to]});
    pages.push_back(count_sides(rings, from, to) + count_sides(rings, to, from));
  }
  if (edges.empty()) return static_cast<int>(lines.size());
  const NearestPoint tree = tree_of_segments(edges);
  return static_cast<int>(std::ranges::count_if(lines, [&](const JunctionLine& line) {
    const Curve curve(sheets.mesh, line.front().rim);
    for (double along = 0; along < curve.length();) {
      const auto hit =
          tree.find_nearby(curve.point_at(along), curve.length(), [&](int e) { return pages[e] >= std::ssize(line); });
      const double length = hit ? (edges[hit->face][1] - edges[hit->face][0]).norm() : 0;
      if (!hit || !(std::sqrt(hit->squared_distance) < most_sag * length)) return true;
      along += step * length;
    }
    return false;
  }));
}

}  // namespace subfield
