#include "subfield/geometry/repair/sheets.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/mesh/borders.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

/// The edges are split first, as a cut along a single one would part no vertex.
Sheets::Sheets(const TriangleMesh& whole, const Junctions& junctions) : mesh(whole), fine_(whole) {
  std::vector<int> edge_numbers(whole.halfedge_count(), -1);
  std::vector<int> pages;
  for (int e = 0; e < std::ssize(junctions.edges); ++e) {
    for (const int h : junctions.edges[e]) edge_numbers[pages.emplace_back(h)] = e;
  }
  SplitMesh split(whole);
  split.split_edges(pages);
  const TriangleMesh& fine = fine_ = split.mesh;
  for (const int parent : split.parent_halfedges) edges_.push_back(parent < 0 ? -1 : edge_numbers[parent]);

  const std::vector<int> to_cut =
      parallel_filter(fine.halfedge_count(), [&](int h) { return edges_[h] >= 0 && fine.twin(h) >= 0; });
  const Topology cut = cut_along_creases(with_more_creases(with_features(fine, {}), to_cut));
  Buffer<Vec3> positions;
  std::vector<int> vertices;
  std::vector<int> corners;
  for (int v = 0; v < cut.vertex_count(); ++v) {
    const int h = cut.outgoing(v);
    const bool is_middle = fine.tail(h) >= whole.vertex_count();
    positions.push_back(fine.corner(h));
    vertices.push_back(is_middle ? whole.tail(split.parent_halfedges[h]) : fine.tail(h));
    nodes_.push_back(is_middle ? -1 : junctions.nodes[fine.tail(h)]);
    if (fine.kind(fine.tail(h)) == VertexKind::corner) corners.push_back(v);
  }
  Buffer<std::uint8_t> creases(cut.halfedge_count());
  for (int h = 0; h < cut.halfedge_count(); ++h) creases[h] = fine.is_crease(h) && edges_[h] < 0 ? 1 : 0;
  mesh = {cut.with_features(std::move(creases), corners), std::move(positions)};
  source = SourceMap::of_kept(std::move(vertices), split.parents, whole.vertex_count(), whole.face_count());
}

TriangleMesh Sheets::glued() const {
  Buffer<std::uint8_t> creases(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) creases[h] = mesh.is_sharp(h) && fine_.twin(h) >= 0 ? 1 : 0;
  std::vector<int> corners;
  for (const int v : mesh.corners()) corners.push_back(fine_.tail(mesh.outgoing(v)));
  return {fine_.with_features(std::move(creases), corners), fine_.positions()};
}

std::vector<JunctionLine> Sheets::find_lines() {
  const std::vector<int> rims = parallel_filter(mesh.halfedge_count(), [&](int h) { return edges_[h] >= 0; });
  std::map<int, std::map<int, int>> pages_at;  // By node, and by edge.
  std::vector<bool> is_end(nodes_.size(), false);
  for (const int h : rims) {
    const int v = nodes_[mesh.tail(h)] >= 0 ? mesh.tail(h) : mesh.head(h);
    ++pages_at[nodes_[v]][edges_[h]];
    const auto goes_on = [&] {
      const auto [arriving, leaving] = sharp_line_at(mesh, v);
      return edges_[arriving] >= 0 && edges_[leaving] >= 0 && edges_[arriving] != edges_[leaving];
    };
    if (mesh.kind(v) != VertexKind::crease || !goes_on()) is_end[nodes_[v]] = true;
  }
  for (const auto& [node, pages] : pages_at) is_end[node] = is_end[node] || pages.size() != 2;
  const auto tag_ends = [&] {
    mesh = {with_corners(
                mesh, parallel_filter(mesh.vertex_count(), [&](int v) { return nodes_[v] >= 0 && is_end[nodes_[v]]; })),
            mesh.positions()};
  };
  tag_ends();
  // A ring starts at its lowest node.
  for (const SharpLine& ring : sharp_lines(mesh)) {
    if (!ring.is_loop || edges_[ring.halfedges.front()] < 0) continue;
    const auto node_of = [&](int h) { return std::max(nodes_[mesh.tail(h)], nodes_[mesh.head(h)]); };
    is_end[node_of(std::ranges::min(ring.halfedges, {}, node_of))] = true;
  }
  tag_ends();

  std::map<int, JunctionLine> by_lowest_edge;
  const auto lowest_of = [&](const SharpLine& rim) {
    return std::ranges::min(rim.halfedges, {}, [&](int h) { return edges_[h]; });
  };
  for (const SharpLine& rim : sharp_lines(mesh)) {
    if (edges_[rim.halfedges.front()] < 0) continue;
    JunctionLine& line = by_lowest_edge[edges_[lowest_of(rim)]];
    line.push_back({rim, !line.empty() && mesh.edge(lowest_of(rim)).dot(mesh.edge(lowest_of(line.front().rim))) < 0});
  }
  std::vector<JunctionLine> lines;
  lines.reserve(by_lowest_edge.size());
  for (auto& [edge, line] : by_lowest_edge) lines.push_back(std::move(line));
  return lines;
}

}  // namespace subfield
