#include "subfield/geometry/repair/junctions.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::array<double, 3> coordinates_of(const Vec3& point) { return {point.x(), point.y(), point.z()}; }

/// For each vertex that shares its position, the lowest that has it; else -1. A table of hashes rules out most at once.
std::vector<int> shared_places(const TriangleMesh& mesh) {
  constexpr std::size_t slots_per_vertex = 16;
  std::vector<std::uint8_t> hits(slots_per_vertex * mesh.vertex_count(), 0);
  Buffer<std::size_t> slots(mesh.vertex_count());
  parallel_for(mesh.vertex_count(), [&](int v) {
    const Vec3& point = mesh.position(v);
    const std::hash<double> hash;
    slots[v] = (hash(point.x()) + 3 * hash(point.y()) + 5 * hash(point.z())) % hits.size();
  });
  for (const std::size_t slot : slots) hits[slot] = hits[slot] == 0 ? 1 : 2;
  std::vector<int> suspects = parallel_filter(mesh.vertex_count(), [&](int v) { return hits[slots[v]] > 1; });
  std::ranges::stable_sort(suspects, {}, [&](int v) { return coordinates_of(mesh.position(v)); });
  std::vector<int> places(mesh.vertex_count(), -1);
  for (std::size_t i = 1; i < suspects.size(); ++i) {
    const int before = suspects[i - 1];
    if (mesh.position(suspects[i]) != mesh.position(before)) continue;
    if (places[before] < 0) places[before] = before;
    places[suspects[i]] = places[before];
  }
  return places;
}

using EdgePages = std::map<VertexPair, std::vector<int>>;

/// Keeps the edges that no manifold could have: with more than two halfedges, or two that run the same way.
void keep_crowded(EdgePages& edges, const TriangleMesh& mesh) {
  std::erase_if(edges, [&](const auto& edge) {
    const std::vector<int>& pages = edge.second;
    return pages.size() < 2 || (pages.size() == 2 && mesh.corner(pages[0]) != mesh.corner(pages[1]));
  });
}

EdgePages crowded_edges(const TriangleMesh& mesh, std::span<const int> places) {
  const auto place_of = [&](int v) { return places[v] < 0 ? v : places[v]; };
  EdgePages edges;
  for (const int h : parallel_filter(mesh.halfedge_count(),
                                     [&](int i) { return places[mesh.tail(i)] >= 0 || places[mesh.head(i)] >= 0; })) {
    const auto [low, high] = std::minmax({place_of(mesh.tail(h)), place_of(mesh.head(h))});
    edges[{low, high}].push_back(h);
  }
  keep_crowded(edges, mesh);
  return edges;
}

/// A *flap* is a flaw of a mesh and no sheet: a few stray faces among the equally small ones of a scan, or next to
/// nothing.
void drop_flaps(EdgePages& edges, const TriangleMesh& mesh, const Components& components) {
  constexpr int few_faces = 8;
  const double small = 3e-4 * total_area(mesh);
  const double nothing = 1e-6 * total_area(mesh);
  std::vector<double> areas(components.count(), 0.0);
  std::vector<int> faces(components.count(), 0);
  for (int f = 0; f < mesh.face_count(); ++f) {
    areas[components.of_face[f]] += mesh.area(f);
    ++faces[components.of_face[f]];
  }
  for (auto& [ends, pages] : edges) {
    const bool is_fine = std::ranges::all_of(pages, [&](int h) { return mesh.area(face_of(h)) < small; });
    std::erase_if(pages, [&](int h) {
      const int c = components.of_face[face_of(h)];
      return areas[c] < nothing || (is_fine && faces[c] <= few_faces && areas[c] < small);
    });
  }
  keep_crowded(edges, mesh);
}

/// Crowded edges that hang together.
struct Network {
  bool reaches_boundary = false;
  bool has_open_sheet = false;
  bool has_loose_end = false;

  /// Where a surface only touches itself or another, the line of contact ends in the midst of both.
  bool is_junction() const { return reaches_boundary || (has_open_sheet && !has_loose_end); }
};

}  // namespace

Junctions::Junctions(const TriangleMesh& mesh) : nodes(numbers_below(mesh.vertex_count())) {
  if (parallel_filter(mesh.vertex_count(), [&](int v) { return mesh.on_boundary(v); }).empty()) return;
  EdgePages crowded = crowded_edges(mesh, shared_places(mesh));
  if (crowded.empty()) return;
  const Components components(mesh);
  drop_flaps(crowded, mesh, components);
  DisjointSets sets(mesh.vertex_count());
  std::map<int, int> degrees;
  for (const auto& [ends, pages] : crowded) {
    sets.unite(ends[0], ends[1]);
    for (const int end : ends) ++degrees[end];
  }
  std::map<int, Network> networks;
  for (const auto& [ends, pages] : crowded) {
    Network& network = networks[sets.find(ends[0])];
    network.has_loose_end |= degrees[ends[0]] == 1 || degrees[ends[1]] == 1;
    for (const int h : pages) {
      network.reaches_boundary |= mesh.on_boundary(mesh.tail(h)) || mesh.on_boundary(mesh.head(h));
      network.has_open_sheet |= !components.closed[components.of_face[face_of(h)]];
    }
  }
  DisjointSets same(mesh.vertex_count());
  for (const auto& [ends, pages] : crowded) {
    if (!networks[sets.find(ends[0])].is_junction()) continue;
    edges.push_back(pages);
    for (const int h : pages) {
      const bool runs_alike = mesh.corner(h) == mesh.corner(pages[0]);
      same.unite(mesh.tail(pages[0]), runs_alike ? mesh.tail(h) : mesh.head(h));
      same.unite(mesh.head(pages[0]), runs_alike ? mesh.head(h) : mesh.tail(h));
    }
  }
  for (int& node : nodes) node = same.find(node);
}

}  // namespace subfield
