#include "subfield/geometry/mesh/cut_graph.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Lengths as integers, so that rounding breaks no tie and a scaled mesh gets the same seams.
std::vector<double> integer_lengths(const TriangleMesh& mesh) {
  constexpr double resolution = 1e6;
  Buffer<double> exact(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    exact[h] = mesh.owns_edge(h) ? mesh.edge(h).norm() : exact[mesh.twin(h)];
  const double longest = std::ranges::max(exact);
  std::vector<double> lengths(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    lengths[h] = mesh.owns_edge(h) ? 1 + std::round(resolution * exact[h] / longest) : lengths[mesh.twin(h)];
  return lengths;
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

CutGraph::CutGraph(const TriangleMesh& mesh, std::vector<bool> terminals, const std::vector<bool>& avoided)
    : mesh_(mesh), terminals_(std::move(terminals)) {
  std::vector<double> lengths = integer_lengths(mesh);
  for (std::size_t h = 0; h < avoided.size(); ++h) {
    if (avoided[h]) lengths[h] = std::numeric_limits<double>::infinity();
  }
  PathSearch paths(mesh.vertex_count());
  paths.search_everywhere(
      [&](int v) { return terminals_[v] || mesh.on_boundary(v); },
      [&](int v, const auto& reach) { mesh.for_each_outgoing(v, [&](int h) { reach(mesh.head(h), lengths[h], h); }); });
  edges_.reserve(mesh.halfedge_count() / 2);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) > h) edges_.emplace_back(h, mesh.twin(h), mesh.tail(h), mesh.head(h), lengths[h], paths);
  }
  std::ranges::stable_sort(edges_, std::greater(), &LoopEdge::loop_length);
}

std::vector<bool> CutGraph::cut(const std::vector<bool>& preferred) const {
  const auto is_ordinary = [&](const LoopEdge& edge) {
    return preferred.empty() || !preferred[edge.halfedge] || std::isinf(edge.loop_length);
  };
  std::vector<LoopEdge> order = edges_;
  const auto last = std::stable_partition(order.begin(), order.end(), is_ordinary);
  std::stable_partition(order.begin(), last, [](const LoopEdge& edge) { return !edge.is_on_path; });
  std::vector<bool> open = edges_left_open(order, mesh_.face_count());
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
