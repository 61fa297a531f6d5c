#include "subfield/geometry/cones/index_moves.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The singularities, and a sample of the other inner vertices that is spread as the curvature is.
std::vector<int> cone_sites(const PhaseField& phases, int most_vertices) {
  const TriangleMesh& mesh = phases.mesh();
  std::vector<int> sites = parallel_filter(mesh.vertex_count(), [&](int v) { return !mesh.on_boundary(v); });
  if (std::ssize(sites) <= most_vertices) return sites;
  double curvature = 0;
  for (const int v : sites) curvature += std::abs(phases.angle_defect(v));
  std::erase_if(sites, [&](int v) { return phases.numerator(v) == 0; });
  if (std::ssize(sites) >= most_vertices) return sites;

  const double per_site = curvature / static_cast<double>(most_vertices - std::ssize(sites));
  double gathered_curvature = 0;
  for (const CodedPoint& point : morton_order(mesh.positions())) {
    if (mesh.on_boundary(point.number) || phases.numerator(point.number) != 0) continue;
    gathered_curvature += std::abs(phases.angle_defect(point.number));
    if (gathered_curvature <= per_site) continue;
    gathered_curvature = 0;
    sites.push_back(point.number);
  }
  return sites;
}

/// Breadth first, from the boundaries and from one site of each closed component.
class SpanningForest {
 public:
  SpanningForest(const Topology& mesh, const Components& components, const std::vector<int>& sites)
      : mesh_(mesh), arriving_(mesh.vertex_count(), unreached), has_edge_(mesh.halfedge_count(), false) {
    std::vector<int> queue = parallel_filter(mesh.vertex_count(), [&](int v) { return mesh.on_boundary(v); });
    std::vector<bool> needs_root = components.closed;
    const auto offer_root = [&](int v) {
      if (!needs_root[components.of_vertex[v]]) return;
      needs_root[components.of_vertex[v]] = false;
      queue.push_back(v);
    };
    for (const int v : sites) offer_root(v);
    for (const int f : components.first_face) offer_root(mesh.tail(3 * f));
    for (const int v : queue) arriving_[v] = at_root;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      mesh.for_each_outgoing(queue[i], [&](int h) {
        if (arriving_[mesh.head(h)] != unreached) return;
        arriving_[mesh.head(h)] = h;
        has_edge_[h] = has_edge_[mesh.twin(h)] = true;
        queue.push_back(mesh.head(h));
      });
    }
  }

  std::vector<int> path_to(int v) const {
    std::vector<int> path;
    for (int h = arriving_[v]; h != at_root; h = arriving_[mesh_.tail(h)]) path.push_back(h);
    return path;
  }

  /// A halfedge of each edge that is neither in this forest nor in one of the faces (Eppstein's tree and cotree).
  std::vector<int> generators() const {
    std::vector<bool> is_used = has_edge_;
    walk_faces(
        mesh_, has_edge_, [](int) {}, [&](int h) { is_used[h] = is_used[mesh_.twin(h)] = true; });
    return parallel_filter(mesh_.halfedge_count(), [&](int h) { return mesh_.twin(h) > h && !is_used[h]; });
  }

  /// From a root through `h` to a root.
  std::vector<int> path_through(int h) const {
    std::vector<int> path = path_to(mesh_.tail(h));
    path.push_back(h);
    for (const int back : path_to(mesh_.head(h))) path.push_back(mesh_.twin(back));
    return path;
  }

 private:
  static constexpr int at_root = -1;
  static constexpr int unreached = -2;

  const Topology& mesh_;
  std::vector<int> arriving_;
  std::vector<bool> has_edge_;
};

}  // namespace

std::vector<IndexMove> index_moves(const PhaseField& phases, int most_vertices) {
  const TriangleMesh& mesh = phases.mesh();
  const Components components(mesh);
  const std::vector<int> sites = cone_sites(phases, most_vertices);
  const SpanningForest forest(mesh, components, sites);
  const std::vector<int> generators = forest.generators();
  if (std::max(std::ssize(sites), std::ssize(generators)) > most_vertices) return {};
  std::vector<IndexMove> moves;
  moves.reserve(sites.size() + generators.size());
  for (const int v : sites) moves.push_back({forest.path_to(v), v, components.of_vertex[v]});
  for (const int h : generators) moves.push_back({forest.path_through(h), -1, components.of_face[face_of(h)]});
  return moves;
}

}  // namespace subfield
