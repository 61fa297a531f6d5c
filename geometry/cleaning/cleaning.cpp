#include "subfield/geometry/cleaning/cleaning.h"

#include <algorithm>
#include <iterator>

#include "subfield/geometry/cleaning/clutter.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/pieces.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

int open_edge_count(const Topology& mesh) { return static_cast<int>(std::ranges::count(mesh.twins(), -1)); }

/// `step` is the map of the next mesh to the one that it replaces.
void go_on(CleanMesh& state, const TriangleMesh& next_mesh, const SourceMap& step) {
  state.source = state.source.followed_by(step);
  state.mesh = next_mesh;
}

PolygonSoup soup_of(const TriangleMesh& mesh) {
  PolygonSoup soup;
  soup.vertices.assign(mesh.positions().begin(), mesh.positions().end());
  for (const Face& face : mesh.faces()) {
    soup.corners.insert(soup.corners.end(), face.begin(), face.end());
    soup.close_polygon();
  }
  return soup;
}

/// Those that are narrow beside their edges, as a repair finds them, and beside the whole mesh.
void close_gaps(CleanMesh& state) {
  constexpr double widest = 0.01;  // Of the diagonal.
  constexpr double margin = 1.02;
  constexpr int most_rounds = 3;
  const int open_edges = open_edge_count(state.mesh);
  if (open_edges == 0) return;
  const double limit = widest * bounding_box(state.mesh.positions()).diagonal().norm();
  std::vector<double> widths = build_mesh(soup_of(state.mesh)).repairs.near_misses;
  for (int round = 0; round < most_rounds && !widths.empty() && widths.front() <= limit; ++round) {
    BuiltMesh welded = build_mesh(soup_of(state.mesh), {.weld = margin * std::ranges::upper_bound(widths, limit)[-1]});
    if (open_edge_count(welded.mesh) >= open_edge_count(state.mesh)) break;
    go_on(state, welded.mesh, welded.source);
    widths = std::move(welded.repairs.near_misses);
  }
  state.mended.gap_edges = open_edges - open_edge_count(state.mesh);
}

/// Each rim becomes a polygon, which a repair triangulates.
void fill_pinholes(CleanMesh& state) {
  const TriangleMesh& mesh = state.mesh;
  const std::vector<std::vector<int>> pinholes = find_pinholes(mesh);
  if (pinholes.empty()) return;
  PolygonSoup soup = soup_of(mesh);
  for (const std::vector<int>& rim : pinholes) {
    std::transform(rim.rbegin(), rim.rend(), std::back_inserter(soup.corners), [&](int h) { return mesh.tail(h); });
    soup.close_polygon();
    state.source.faces.push_back(state.source.faces[face_of(rim.front())]);
  }
  const BuiltMesh filled = build_mesh(soup, {.weld = 0});
  go_on(state, filled.mesh, filled.source);
  state.mended.pinholes = static_cast<int>(pinholes.size());
}

void count_kinds(std::span<const ComponentKind> kinds, ClutterCounts& counts) {
  counts.specks = static_cast<int>(std::ranges::count(kinds, ComponentKind::speck));
  counts.hidden_shells = static_cast<int>(std::ranges::count(kinds, ComponentKind::hidden));
}

void keep_bodies(CleanMesh& state) {
  const TriangleMesh& mesh = state.mesh;
  const Components components(mesh);
  const std::vector<ComponentKind> kinds = kinds_of_components(mesh, components);
  const std::vector<int> faces =
      parallel_filter(mesh.face_count(), [&](int f) { return kinds[components.of_face[f]] == ComponentKind::body; });
  if (faces.empty() || std::ssize(faces) == mesh.face_count()) return;
  const Piece bodies = piece_of(mesh, faces);
  go_on(state, bodies.mesh, SourceMap::of_kept(bodies.vertices, faces, mesh.vertex_count(), mesh.face_count()));
  count_kinds(kinds, state.mended);
}

/// Those of `given` that are still there.
Features features_left(const Topology& given, const CleanMesh& state) {
  const std::vector<int>& now = state.source.vertex_to_mesh;
  Features left;
  for (const auto& [a, b] : features_of(given).creases) {
    if (now[a] >= 0 && now[b] >= 0 && find_edge(state.mesh, now[a], now[b]) >= 0)
      left.creases.push_back({now[a], now[b]});
  }
  for (const int v : given.corners()) {
    if (now[v] >= 0) left.corners.push_back(now[v]);
  }
  return left;
}

}  // namespace

CleanMesh clean(const TriangleMesh& mesh) {
  CleanMesh state{mesh, SourceMap::identity(mesh.vertex_count(), mesh.face_count())};
  close_gaps(state);
  fill_pinholes(state);
  keep_bodies(state);
  state.mesh = with_features(state.mesh, features_left(mesh, state));
  return state;
}

ClutterCounts count_clutter(const TriangleMesh& mesh) {
  ClutterCounts counts{.pinholes = static_cast<int>(find_pinholes(mesh).size())};
  count_kinds(kinds_of_components(mesh, Components(mesh)), counts);
  return counts;
}

}  // namespace subfield
