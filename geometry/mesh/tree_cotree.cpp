#include "subfield/geometry/mesh/tree_cotree.h"

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::vector<int> tree_roots(const Topology& mesh, const Components& components, std::span<const int> candidates) {
  std::vector<int> roots = parallel_filter(mesh.vertex_count(), [&](int v) { return mesh.on_boundary(v); });
  std::vector<bool> needs_root = components.closed;
  const auto offer = [&](int v) {
    if (needs_root[components.of_vertex[v]]) roots.push_back(v);
    needs_root[components.of_vertex[v]] = false;
  };
  for (const int v : candidates) offer(v);
  for (const int f : components.first_face) offer(mesh.tail(3 * f));
  return roots;
}

}  // namespace

TreeCotree::TreeCotree(const Topology& mesh, const Components& components, std::span<const int> candidates)
    : mesh_(mesh), root_(mesh.vertex_count(), -1), arriving_(mesh.vertex_count(), -1), leaving_(mesh.face_count(), -1) {
  grow_tree(tree_roots(mesh, components, candidates));
  std::vector<bool> in_tree(mesh.halfedge_count(), false);
  for (const int h : arriving_) {
    if (h >= 0) in_tree[h] = in_tree[mesh.twin(h)] = true;
  }
  walk_faces(
      mesh, in_tree, [](int) {}, [&](int h) { leaving_[face_of(mesh.twin(h))] = mesh.twin(h); });
  generators_ = parallel_filter(mesh.halfedge_count(), [&](int h) {
    const int t = mesh.twin(h);
    return t > h && !in_tree[h] && leaving_[face_of(h)] != h && leaving_[face_of(t)] != t;
  });
}

void TreeCotree::grow_tree(std::vector<int> queue) {
  for (const int v : queue) root_[v] = v;
  for (std::size_t i = 0; i < queue.size(); ++i) {
    mesh_.for_each_outgoing(queue[i], [&](int h) {
      const int v = mesh_.head(h);
      if (root_[v] >= 0) return;
      root_[v] = root_[mesh_.tail(h)];
      arriving_[v] = h;
      queue.push_back(v);
    });
  }
}

std::vector<int> TreeCotree::path_to(int v) const {
  std::vector<int> path;
  for (int h = arriving_[v]; h >= 0; h = arriving_[mesh_.tail(h)]) path.push_back(h);
  return path;
}

std::vector<int> TreeCotree::path_through(int h) const {
  std::vector<int> path = path_to(mesh_.tail(h));
  path.push_back(h);
  for (const int back : path_to(mesh_.head(h))) path.push_back(mesh_.twin(back));
  return path;
}

}  // namespace subfield
