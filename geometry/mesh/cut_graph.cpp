#include "subfield/geometry/mesh/cut_graph.h"

#include <algorithm>
#include <queue>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

struct ShortestPaths {
  std::vector<std::int64_t> distance;
  /// The halfedge through which each vertex is reached, or -1.
  std::vector<int> parent;
};

/// Lengths as integers, so that rounding breaks no tie and a scaled mesh gets the same seams.
std::vector<std::int64_t> integer_lengths(const TriangleMesh& mesh) {
  constexpr double resolution = 1e6;
  Buffer<double> exact(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    exact[h] = mesh.owns_edge(h) ? mesh.edge(h).norm() : exact[mesh.twin(h)];
  const double longest = std::ranges::max(exact);
  std::vector<std::int64_t> lengths(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    lengths[h] = mesh.owns_edge(h) ? 1 + std::llround(resolution * exact[h] / longest) : lengths[mesh.twin(h)];
  return lengths;
}

ShortestPaths grow_from_terminals(const Topology& mesh, const std::vector<std::int64_t>& lengths,
                                  const std::vector<bool>& terminals) {
  constexpr auto unreached = std::numeric_limits<std::int64_t>::max();
  ShortestPaths paths{std::vector(mesh.vertex_count(), unreached), std::vector(mesh.vertex_count(), -1)};
  using Entry = std::pair<std::int64_t, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto reach = [&](int v, std::int64_t distance, int parent) {
    if (distance >= paths.distance[v]) return;
    paths.distance[v] = distance;
    paths.parent[v] = parent;
    queue.emplace(distance, v);
  };
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    if (terminals[v] || mesh.on_boundary(v)) reach(v, 0, -1);
  }
  for (int seed = 0; seed < mesh.vertex_count(); ++seed) {
    if (queue.empty() && paths.distance[seed] == unreached) reach(seed, 0, -1);
    while (!queue.empty()) {
      const Entry top = queue.top();
      queue.pop();
      if (top.first > paths.distance[top.second]) continue;
      mesh.for_each_outgoing(top.second, [&](int h) { reach(mesh.head(h), top.first + lengths[h], h); });
    }
  }
  return paths;
}

void prune_dead_ends(const Topology& mesh, const std::vector<bool>& terminals, std::vector<bool>& cut) {
  std::vector<int> degree(mesh.vertex_count(), 0);
  for (int h = 0; h < mesh.halfedge_count(); ++h) degree[mesh.tail(h)] += int{cut[h]};
  for (int start = 0; start < mesh.vertex_count(); ++start) {
    for (int v = start; degree[v] == 1 && !terminals[v] && !mesh.on_boundary(v);) {
      int last = -1;
      mesh.for_each_outgoing(v, [&](int h) { last = cut[h] ? h : last; });
      cut[last] = cut[mesh.twin(last)] = false;
      --degree[v];
      v = mesh.head(last);
      --degree[v];
    }
  }
}

}  // namespace

CutGraph::CutGraph(const TriangleMesh& mesh, std::vector<bool> terminals)
    : mesh_(mesh), terminals_(std::move(terminals)) {
  const std::vector<std::int64_t> lengths = integer_lengths(mesh);
  const ShortestPaths paths = grow_from_terminals(mesh, lengths, terminals_);
  edges_.reserve(mesh.halfedge_count() / 2);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int t = mesh.twin(h);
    if (t < h) continue;
    edges_.push_back({.loop_length = paths.distance[mesh.tail(h)] + lengths[h] + paths.distance[mesh.head(h)],
                      .halfedge = h,
                      .on_path = paths.parent[mesh.head(h)] == h || paths.parent[mesh.head(t)] == t});
  }
  std::ranges::stable_sort(edges_, std::greater(), &Edge::loop_length);
}

std::vector<bool> CutGraph::cut(const std::vector<bool>& preferred) const {
  // The faces are glued across the edges in the order of their ranks. What stays open is the cut.
  constexpr int ranks = 3;
  const auto rank_of = [&](const Edge& edge) {
    return !preferred.empty() && preferred[edge.halfedge] ? 2 : int{edge.on_path};
  };
  std::vector<bool> open(mesh_.halfedge_count(), false);
  DisjointSets glued(mesh_.face_count());
  for (int rank = 0; rank < ranks; ++rank) {
    for (const Edge& edge : edges_) {
      const int h = edge.halfedge;
      if (rank_of(edge) == rank && !glued.unite(face_of(h), face_of(mesh_.twin(h))))
        open[h] = open[mesh_.twin(h)] = true;
    }
  }
  prune_dead_ends(mesh_, terminals_, open);
  return open;
}

Buffer<int> wedge_numbers(const Topology& mesh, const std::vector<bool>& cut) {
  Buffer<int> wedges(mesh.halfedge_count());
  std::vector<int> on_cuts = parallel_filter(mesh.halfedge_count(), [&](int h) -> bool {
    wedges[h] = mesh.tail(h);
    return cut[h];
  });
  for (int& item : on_cuts) item = mesh.tail(item);
  sort_unique(on_cuts);
  int count = mesh.vertex_count();
  for (const int v : on_cuts) {
    const int first = mesh.outgoing(v);
    int last_cut = -1;  // In a closed ring, the wedge after the last cut runs on into the first.
    if (!mesh.on_boundary(v) && !cut[first])
      mesh.for_each_outgoing(v, [&](int h) { last_cut = cut[h] ? h : last_cut; });
    int wedge = v;
    mesh.for_each_outgoing(v, [&](int h) {
      if (cut[h] && h != first) wedge = h == last_cut ? v : count++;
      wedges[h] = wedge;
    });
  }
  return wedges;
}

}  // namespace subfield
