#include "subfield/formats/solver/sheets.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/number_lists.h"

namespace subfield {

ElementSheets::ElementSheets(std::vector<Element>& elements, std::span<const Vec3> nodes)
    : elements_(elements), nodes_(nodes), facings_(2 * static_cast<int>(elements.size())) {
  std::vector<Side> sides;
  for (int e = 0; e < std::ssize(elements); ++e) {
    const int count = node_count(elements[e]);
    for (int c = 0; c < count; ++c) sides.push_back({e, {elements[e][c], elements[e][(c + 1) % count]}});
  }
  const NumberLists at_lower_end(static_cast<int>(nodes.size()), static_cast<int>(sides.size()),
                                 [&](int s) { return std::ranges::min(sides[s].ends); });
  std::vector<std::vector<Side>> junctions;
  std::vector<Side> pages;
  for (int v = 0; v < at_lower_end.count(); ++v) {
    for (const int s : at_lower_end[v]) {
      pages.clear();
      for (const int other : at_lower_end[v]) {
        if (std::ranges::max(sides[other].ends) == std::ranges::max(sides[s].ends)) pages.push_back(sides[other]);
      }
      if (pages.front().element != sides[s].element) continue;
      if (pages.size() == 1) free_edges_.push_back(sides[s].ends);
      if (pages.size() > 2) junctions.push_back(pages);
      if (pages.size() == 2 && pages[0].ends != pages[1].ends) face_alike(pages[0], pages[1]);
    }
  }
  for (const std::vector<Side>& junction : junctions) add_junction(junction);
}

/// Nothing is done if that would make a surface one-sided.
void ElementSheets::face_alike(const Side& one, const Side& other) {
  const int is_turned = int{one.ends == other.ends};
  if (facings_.find(2 * one.element) == facings_.find(2 * other.element + 1 - is_turned)) return;
  facings_.unite(2 * one.element, 2 * other.element + is_turned);
  facings_.unite(2 * one.element + 1, 2 * other.element + 1 - is_turned);
}

void ElementSheets::add_junction(std::span<const Side> pages) {
  const double straight = std::cos(150 * one_degree);
  const auto inward = [&](const Side& side) -> Vec3 {
    const Vec3 along = (nodes_[side.ends[1]] - nodes_[side.ends[0]]).normalized();
    Vec3 sum = Vec3::Zero();
    for (const int v : std::span(elements_[side.element]).first(node_count(elements_[side.element])))
      sum += nodes_[v] - nodes_[side.ends[0]];
    return (sum - sum.dot(along) * along).normalized();
  };
  for (std::size_t i = 0; i < pages.size(); ++i) {
    for (const Side& other : pages.first(i)) {
      if (inward(pages[i]).dot(inward(other)) < straight) face_alike(pages[i], other);
    }
  }
}

void ElementSheets::orient() {
  std::vector<int> votes(2 * elements_.size(), 0);
  for (int e = 0; e < std::ssize(elements_); ++e) ++votes[facings_.find(2 * e)];
  const auto rank_of = [&](int facing) { return std::pair(votes[facings_.find(facing)], -facings_.find(facing)); };
  for (int e = 0; e < std::ssize(elements_); ++e) {
    if (rank_of(2 * e + 1) > rank_of(2 * e)) std::swap(elements_[e][1], elements_[e][node_count(elements_[e]) - 1]);
  }
}

}  // namespace subfield
