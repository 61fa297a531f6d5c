#include "subfield/geometry/repair/orientation.h"

#include <algorithm>

#include "subfield/geometry/mesh/short_loops.h"
#include "subfield/geometry/number_lists.h"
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

/// The part of the gluing that spans the faces and crosses the longest lines from border to border. Faces that agree
/// across it can clash only along the shortest ones.
Gluing tree_that_spares_short_lines(const TriangleSoup& soup, const Gluing& gluing) {
  // A fan is named by its first corner.
  DisjointSets fans = fans_of(soup, gluing);
  const auto fan_at = [&](int h) { return fans.find(h); };
  const NumberLists corners(soup.halfedge_count(), soup.halfedge_count(), fan_at);
  const auto is_at_border = [&](int h) { return gluing[h] < 0 || gluing[prev(h)] < 0; };
  PathSearch paths(corners.count());
  paths.search_everywhere([&](int fan) { return std::ranges::any_of(corners[fan], is_at_border); },
                          [&](int fan, const auto& reach) {
                            for (const int h : corners[fan]) {
                              reach(fan_at(next(h)), soup.edge(h).norm(), h);
                              reach(fan_at(prev(h)), soup.edge(prev(h)).norm(), prev(h));
                            }
                          });

  std::vector<LoopEdge> edges;
  for (int h = 0; h < soup.halfedge_count(); ++h) {
    if (gluing[h] > h) edges.emplace_back(h, gluing[h], fan_at(h), fan_at(next(h)), soup.edge(h).norm(), paths);
  }
  std::ranges::stable_sort(edges, std::greater(),
                           [](const LoopEdge& edge) { return edge.is_on_path ? 0 : edge.loop_length; });
  const std::vector<bool> open = edges_left_open(edges, soup.face_count());
  Gluing tree = gluing;
  for (int h = 0; h < soup.halfedge_count(); ++h) tree[h] = open[h] ? -1 : tree[h];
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
