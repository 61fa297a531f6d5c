#include "subfield/geometry/repair/orientation.h"

#include <algorithm>
#include <queue>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

bool run_same_way(const TriangleSoup& soup, int h, int g) { return soup.tail(h) == soup.tail(g); }

/// Which faces to turn, so that they agree across a spanning forest of the gluing, and most of each tree stay.
std::vector<bool> faces_to_turn(const TriangleSoup& soup, const Gluing& gluing) {
  std::vector<bool> turn(soup.face_count(), false);
  std::vector<bool> seen(soup.face_count(), false);
  std::vector<int> tree;
  for (int root = 0; root < soup.face_count(); ++root) {
    if (seen[root]) continue;
    seen[root] = true;
    tree.assign(1, root);
    for (std::size_t i = 0; i < tree.size(); ++i) {
      for (int h = 3 * tree[i]; h < 3 * tree[i] + 3; ++h) {
        const int g = gluing[h];
        if (g < 0 || seen[face_of(g)]) continue;
        seen[face_of(g)] = true;
        turn[face_of(g)] = turn[face_of(h)] != run_same_way(soup, h, g);
        tree.push_back(face_of(g));
      }
    }
    if (2 * std::count_if(tree.begin(), tree.end(), [&](int f) { return turn[f]; }) <= std::ssize(tree)) continue;
    for (const int f : tree) turn[f] = !turn[f];
  }
  return turn;
}

/// The glued halfedges whose faces disagree even after the turns.
std::vector<int> clashing_halfedges(const TriangleSoup& soup, const Gluing& gluing, const std::vector<bool>& turn) {
  return parallel_filter(soup.halfedge_count(), [&](int h) {
    const int g = gluing[h];
    return g >= 0 && run_same_way(soup, h, g) == (turn[face_of(h)] == turn[face_of(g)]);
  });
}

/// Shortest paths along the edges from the border; in a closed component, from its first vertex.
class BorderPaths {
 public:
  BorderPaths(const TriangleSoup& soup, const Gluing& gluing)
      : soup_(soup),
        fan_(soup.halfedge_count()),
        next_corner_(soup.halfedge_count(), -1),
        distance_(soup.halfedge_count(), std::numeric_limits<double>::infinity()),
        parent_(soup.halfedge_count(), -1) {
    DisjointSets fans = fans_of(soup, gluing);
    for (int h = 0; h < soup.halfedge_count(); ++h) {
      fan_[h] = fans.find(h);
      if (fan_[h] != h) next_corner_[h] = std::exchange(next_corner_[fan_[h]], h);
    }
    for (int h = 0; h < soup.halfedge_count(); ++h) {
      if (gluing[h] >= 0) continue;
      for (const int corner : {h, next(h)}) reach(fan_[corner], 0, -1);
    }
    spread();
    for (const int fan : fan_) {
      if (std::isfinite(distance_[fan])) continue;
      reach(fan, 0, -1);
      spread();
    }
  }

  /// The length of the line from border to border that the edge of `h` completes; 0 for an edge of a path.
  double line_through(int h) const {
    const int a = fan_[h];
    const int b = fan_[next(h)];
    return parent_[a] == b || parent_[b] == a ? 0 : distance_[a] + soup_.edge(h).norm() + distance_[b];
  }

 private:
  void reach(int fan, double distance, int parent) {
    if (distance >= distance_[fan]) return;
    distance_[fan] = distance;
    parent_[fan] = parent;
    queue_.emplace(distance, fan);
  }

  void spread() {
    while (!queue_.empty()) {
      const auto [distance, fan] = queue_.top();
      queue_.pop();
      for (int h = fan; h >= 0 && distance == distance_[fan]; h = next_corner_[h]) {
        reach(fan_[next(h)], distance + soup_.edge(h).norm(), fan);
        reach(fan_[prev(h)], distance + soup_.edge(prev(h)).norm(), fan);
      }
    }
  }

  using Entry = std::pair<double, int>;

  const TriangleSoup& soup_;
  /// Per corner: the first of its fan, which names the fan, and another of it.
  std::vector<int> fan_;
  std::vector<int> next_corner_;
  std::vector<double> distance_;
  std::vector<int> parent_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

/// The part of the gluing that spans the faces and crosses the longest lines. Faces that agree across it can clash only
/// along the shortest ones (the greedy tree and cotree of Erickson and Whittlesey, 2005).
Gluing tree_that_spares_short_lines(const TriangleSoup& soup, const Gluing& gluing) {
  const BorderPaths paths(soup, gluing);
  std::vector<std::pair<double, int>> longest_first;
  for (int h = 0; h < soup.halfedge_count(); ++h) {
    if (gluing[h] > h) longest_first.emplace_back(-paths.line_through(h), h);
  }
  std::sort(longest_first.begin(), longest_first.end());
  DisjointSets joined(soup.face_count());
  Gluing tree(gluing.size(), -1);
  for (const auto& [length, h] : longest_first) {
    if (!joined.unite(face_of(h), face_of(gluing[h]))) continue;
    tree[h] = gluing[h];
    tree[gluing[h]] = h;
  }
  return tree;
}

}  // namespace

int orient_faces(TriangleSoup& soup, Gluing& gluing) {
  std::vector<bool> turn = faces_to_turn(soup, gluing);
  if (!clashing_halfedges(soup, gluing, turn).empty()) {
    turn = faces_to_turn(soup, tree_that_spares_short_lines(soup, gluing));
    for (const int h : clashing_halfedges(soup, gluing, turn)) gluing[h] = -1;
  }

  // A turned face keeps its first corner, so its first and last sides change places.
  const auto moved = [&](int h) { return h >= 0 && turn[face_of(h)] ? h + 2 - 2 * (h % 3) : h; };
  Gluing oriented(gluing.size());
  for (int h = 0; h < soup.halfedge_count(); ++h) oriented[moved(h)] = moved(gluing[h]);
  gluing = std::move(oriented);
  for (int f = 0; f < soup.face_count(); ++f) {
    if (turn[f]) std::swap(soup.faces[f][1], soup.faces[f][2]);
  }
  return static_cast<int>(std::count(turn.begin(), turn.end(), true));
}

}  // namespace subfield
