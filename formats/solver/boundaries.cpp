#include "subfield/formats/solver/boundaries.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

/// By their lengths, and those that are as long by where their middles lie. So the names do not depend on the mesh's
/// size.
void sort_and_name(std::vector<BoundarySet>& sets, std::span<const Vec3> nodes, const std::string& prefix) {
  constexpr double steps = 200;  // Of the greatest length, within which two figures count as the same.
  std::vector<std::pair<Eigen::Array4d, BoundarySet>> placed;
  double longest = 0;
  for (BoundarySet& set : sets) {
    Eigen::Array4d figures = Eigen::Array4d::Zero();
    for (const auto& [a, b] : set.edges) {
      figures[0] -= (nodes[b] - nodes[a]).norm();
      figures.tail<3>() += (nodes[b] - nodes[a]).norm() * (nodes[a] + nodes[b]).array() / 2;
    }
    figures.tail<3>() /= -figures[0];
    longest = std::max(longest, -figures[0]);
    placed.emplace_back(figures, std::move(set));
  }
  std::ranges::stable_sort(placed, [&](const auto& one, const auto& other) {
    return std::ranges::lexicographical_compare((one.first * steps / longest).round().eval(),
                                                (other.first * steps / longest).round().eval());
  });
  for (std::size_t i = 0; i < sets.size(); ++i) {
    sets[i] = std::move(placed[i].second);
    sets[i].name = fmt::format("{}_{}", prefix, i + 1);
  }
}

/// The edges in sets, which go on through each node at which `goes_on` holds of its edges' far ends.
template <class GoesOn>
std::vector<BoundarySet> chains_of(std::span<const VertexPair> edges, const GoesOn& goes_on) {
  std::map<int, std::vector<int>> edges_at;
  for (int e = 0; e < std::ssize(edges); ++e) {
    for (const int v : edges[e]) edges_at[v].push_back(e);
  }
  DisjointSets chains(static_cast<int>(edges.size()));
  for (const auto& [v, around] : edges_at) {
    std::vector<int> far_ends;
    for (const int e : around) far_ends.push_back(edges[e][int{edges[e][0] == v}]);
    if (!goes_on(v, far_ends)) continue;
    for (const int e : around) chains.unite(e, around.front());
  }
  std::map<int, BoundarySet> by_first;
  for (int e = 0; e < std::ssize(edges); ++e) by_first[chains.find(e)].edges.push_back(edges[e]);
  std::vector<BoundarySet> sets;
  sets.reserve(by_first.size());
  for (auto& [first, set] : by_first) sets.push_back(std::move(set));
  return sets;
}

}  // namespace

std::vector<BoundarySet> boundary_sets(std::span<const VertexPair> free_edges, std::span<const Vec3> nodes) {
  constexpr double sharp_turn = 30.5 * one_degree;  // A hole of twelve edges has none.
  constexpr std::size_t most_sides = 64;
  const auto is_smooth = [&](int v, std::span<const int> ends) {
    return ends.size() == 2 && angle_between(nodes[v] - nodes[ends[0]], nodes[ends[1]] - nodes[v]) < sharp_turn;
  };
  std::vector<BoundarySet> loops = chains_of(free_edges, [](int, std::span<const int>) { return true; });
  sort_and_name(loops, nodes, "boundary");
  for (BoundarySet& loop : loops) {
    loop.sides = chains_of(loop.edges, is_smooth);
    if (loop.sides.size() == 1 || loop.sides.size() > most_sides) loop.sides.clear();
    sort_and_name(loop.sides, nodes, loop.name + "_side");
  }
  return loops;
}

}  // namespace subfield
