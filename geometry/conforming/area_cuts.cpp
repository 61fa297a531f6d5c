#include "subfield/geometry/conforming/area_cuts.h"

#include <algorithm>

#include "subfield/geometry/conforming/side_splitting.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/quads/mesh_rings.h"

namespace subfield {
namespace {

/// No area is worth a quad that a solver would refuse.
bool is_too_poor(const QuadShape& part, const QuadShape& whole, Care care) {
  const double leniency = care == Care::for_shapes ? 1 : 2;
  const double most_aspect = leniency * std::max(12.0, 1.1 * whole.aspect_ratio());
  const double least_jacobian = std::min(0.2, 0.9 * whole.scaled_jacobian()) / leniency;
  return part.aspect_ratio() > most_aspect || part.scaled_jacobian() < least_jacobian;
}

struct Cut {
  /// With their twins.
  std::vector<int> sides;
  /// The quads that it adds, and what those count for.
  int quads = 0;
  double cost = 0;
  /// What it adds to the area of each group.
  GroupAreas gains;
  bool is_star = false;
  bool is_poor = false;
};

/// For a cut that mends this share of a group's miss. What a group has too much, it can also give up by moves alone.
bool is_worth_it(const Cut& cut, double share, bool has_too_much) {
  constexpr double least_share = 0.01;  // For a cut that costs little.
  constexpr double small_cost = 200;
  constexpr double cost_of_moves = 300;
  if (has_too_much && (cut.is_star || cut.cost > share * cost_of_moves)) return false;
  return share > least_share * std::max(1.0, cut.cost / small_cost);
}

class CutFinder {
 public:
  CutFinder(const SheetQuads& sheet, std::span<const int> groups, Care care)
      : care_(care),
        quads_(sheet.quads),
        groups_(groups),
        rings_(rings_of(quads_.mesh)),
        finer_(quads_, std::vector<bool>(rings_.side_count(), true)),
        draped_(finer_.quads, sheet.surface) {}

  std::vector<Cut> find() {
    std::vector<Cut> cuts = strips();
    const std::vector<bool> is_sharp = sharp_sides(rings_, quads_.features);
    for (int v = 0; v < rings_.vertex_count(); ++v) {
      if (std::ranges::any_of(rings_.sides_from(v), [&](int side) { return is_sharp[side]; }))
        cuts.push_back(star_of(v));
    }
    std::erase_if(cuts, [](const Cut& cut) { return cut.is_poor; });
    return cuts;
  }

 private:
  /// From the tail of `side` on.
  std::array<Vec3, 4> corners_from(int side) const {
    Quad quad = rings_.quad(side / 4);
    std::rotate(quad.begin(), quad.begin() + side % 4, quad.end());
    return corners_of(quad, quads_.mesh.vertices);
  }

  const Vec3& middle_of(int side) { return draped_->positions()[finer_.middles[side]]; }

  void add_parts(Cut& cut, int side, std::initializer_list<std::array<Vec3, 4>> parts) const {
    double& gain = cut.gains[groups_[side / 4]];
    gain -= area_of_quad(corners_from(side));
    cut.quads += static_cast<int>(parts.size()) - 1;
    for (const std::array<Vec3, 4>& part : parts) {
      gain += area_of_quad(part);
      cut.is_poor = cut.is_poor || is_too_poor(QuadShape(part), QuadShape(corners_from(side)), care_);
    }
  }

  std::vector<Cut> strips() {
    // Each quad has two passages: 2 q between its sides 0 and 2, and 2 q + 1.
    const auto passage_through = [](int side) { return side / 4 * 2 + side % 2; };
    DisjointSets sets(2 * rings_.quad_count());
    for (int side = 0; side < rings_.side_count(); ++side) {
      if (rings_.twin(side) >= 0) sets.unite(passage_through(side), passage_through(rings_.twin(side)));
    }
    std::map<int, Cut> by_passage;
    for (int side = 0; side < rings_.side_count(); ++side) {
      Cut& cut = by_passage[sets.find(passage_through(side))];
      cut.sides.push_back(side);
      if (side % 4 > 1) continue;
      const auto [a, b, c, d] = corners_from(side);
      add_parts(cut, side,
                {{a, middle_of(side), middle_of(side ^ 2), d}, {middle_of(side), b, c, middle_of(side ^ 2)}});
      cut.cost = cut.quads;
    }
    std::vector<Cut> cuts;
    cuts.reserve(by_passage.size());
    for (auto& [passage, cut] : by_passage) cuts.push_back(std::move(cut));
    return cuts;
  }

  Cut star_of(int v) {
    constexpr double cost_of_turn = 40;  // In quads of a strip.
    Cut cut;
    cut.is_star = true;
    for (const int side : rings_.sides_from(v)) {
      const auto [a, b, c, d] = corners_from(side);
      const Vec3& ahead = middle_of(side);
      const Vec3& behind = middle_of(previous_side(side));
      const Vec3 centre = (ahead + behind + c) / 3;
      add_parts(cut, side, {{a, ahead, centre, behind}, {ahead, b, c, centre}, {behind, centre, c, d}});
      cut.sides.insert(cut.sides.end(), {side, previous_side(side)});
      cut.cost += cost_of_turn;
    }
    return cut;
  }

  Care care_;
  const LinedQuads& quads_;
  std::span<const int> groups_;
  QuadRings rings_;
  SplitQuads finer_;
  RedrapedQuads draped_;
};

}  // namespace

std::vector<bool> cuts_for_areas(const SheetQuads& sheet, std::span<const int> groups, GroupAreas misses,
                                 const GroupAreas& allowed, int most_quads, Care care) {
  constexpr int quads_per_star = 250;  // More would spoil the mean angle.
  const std::vector<Cut> cuts = CutFinder(sheet, groups, care).find();
  // Each cut for each group that it helps, by what it mends of that one's miss for its cost.
  std::vector<std::tuple<double, int, int>> ranked;
  for (int c = 0; c < std::ssize(cuts); ++c) {
    for (const auto& [group, gain] : cuts[c].gains) {
      const double share = allowed.contains(group) ? -gain / misses[group] : 0;
      if (is_worth_it(cuts[c], share, misses[group] > 0)) ranked.emplace_back(cuts[c].cost / share, c, group);
    }
  }
  std::ranges::sort(ranked);
  int most_stars = static_cast<int>(groups.size()) / quads_per_star + 1;
  std::vector<bool> is_split(4 * groups.size(), false);
  for (const auto& [rank, c, group] : ranked) {
    const Cut& cut = cuts[c];
    const double miss = std::abs(misses[group]);
    const bool helps = miss > allowed.at(group) && std::abs(misses[group] + cut.gains.at(group)) < miss;
    if (!helps || cut.quads > most_quads || std::ranges::any_of(cut.sides, [&](int side) { return is_split[side]; }))
      continue;
    if (cut.is_star && most_stars-- <= 0) continue;
    most_quads -= cut.quads;
    for (const int side : cut.sides) is_split[side] = true;
    for (const auto& [other, gain] : cut.gains) misses[other] += gain;
  }
  return is_split;
}

}  // namespace subfield
