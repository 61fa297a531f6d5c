#include "subfield/geometry/conforming/seam_strips.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/solvers/path_search.h"

namespace subfield {
namespace {

struct PageCount {
  int lacking() const { return quota->edges - edges; }

  SeamStrips::Quota* quota;
  /// Those that it has, in order; and their number once the strips are in.
  std::vector<int> sides;
  int edges;
};

/// Finds the strips of one sheet. A node of its graph is the side through which a strip enters a quad.
class StripRouter {
 public:
  explicit StripRouter(const QuadMesh& quads)
      : rings_(rings_of(quads)),
        twins_(twin_sides(quads)),
        page_at_(twins_.size(), -1),
        is_split_(twins_.size(), false),
        paths_(rings_.side_count() + 2) {}

  void add_page(const SeamPage& page, SeamStrips::Quota& quota) {
    std::vector<int> sides;
    for (int i = 0; i < page.edge_count(); ++i)
      page_at_[sides.emplace_back(rings_.find_side(page.vertices[i], page.vertices[i + 1]))] =
          static_cast<int>(pages_.size());
    pages_.push_back({&quota, std::move(sides), page.edge_count()});
  }

  bool lacks_edges() const {
    return std::ranges::any_of(pages_, [](const PageCount& page) { return page.lacking() > 0; });
  }

  /// False if there was no room for any.
  bool add_strips() {
    bool has_added = false;
    for (PageCount& page : pages_) {
      while (page.lacking() > 0 && add_strip_from(page)) has_added = true;
    }
    return has_added;
  }

  const std::vector<bool>& split_sides() const { return is_split_; }

 private:
  int source() const { return rings_.side_count(); }
  int sink() const { return source() + 1; }

  /// An even count is always in reach of a sheet, so an odd one may be raised however often it has been.
  double cost_of_ending(int side) const {
    constexpr double at_free_boundary = 0.1;
    constexpr double per_raise = 0.3;
    constexpr int most_raises = 6;
    if (page_at_[side] < 0) return at_free_boundary;
    const PageCount& page = pages_[page_at_[side]];
    if (page.lacking() > 0) return 0;
    const bool may_rise = page.quota->raises < most_raises || page.quota->edges % 2 == 1;
    return may_rise ? per_raise * (1 + page.quota->raises) : std::numeric_limits<double>::infinity();
  }

  bool add_strip_from(PageCount& page) {
    constexpr double straight = 0.002;  // A turn costs 1.
    constexpr double off_place = 0.05;
    // The strips of a page are spread along it.
    const double place = std::fmod(0.5 + std::numbers::phi * (page.edges - static_cast<int>(page.sides.size())), 1);
    const auto arcs_of = [&](int node, const auto& reach) {
      if (node == source()) {
        for (int i = 0; i < std::ssize(page.sides); ++i) {
          const double share = (i + 0.5) / static_cast<double>(page.sides.size());
          if (!is_split_[page.sides[i]]) reach(page.sides[i], off_place * std::abs(share - place), page.sides[i]);
        }
        return;
      }
      for (const auto& [exit, cost] : {std::pair{node ^ 2, straight}, {next_side(node), 1}, {previous_side(node), 1}}) {
        if (is_split_[exit]) continue;
        if (twins_[exit] >= 0) reach(twins_[exit], cost, exit);
        if (twins_[exit] < 0 && paths_.steps_to(node).back().arc != exit)
          reach(sink(), cost + cost_of_ending(exit), exit);
      }
    };
    ++page.edges;
    if (paths_.search(source(), std::numeric_limits<double>::infinity(), arcs_of,
                      [&](int node) { return node == sink(); }) < 0) {
      --page.edges;
      return false;
    }
    for (const auto& [from, side] : paths_.steps_to(sink())) {
      is_split_[side].flip();
      if (twins_[side] >= 0) is_split_[twins_[side]].flip();
    }
    if (const int reached = page_at_[paths_.last_step_to(sink()).arc]; reached >= 0) {
      PageCount& other = pages_[reached];
      if (++other.edges > other.quota->edges) *other.quota = {other.edges, other.quota->raises + 1};
    }
    return true;
  }

  QuadRings rings_;
  Buffer<int> twins_;
  std::vector<PageCount> pages_;
  std::vector<int> page_at_;
  std::vector<bool> is_split_;
  PathSearch paths_;
};

}  // namespace

/// Along a single edge, the lips of a slit could not be told apart once they are joined.
SeamStrips::SeamStrips(std::span<const Seam> seams) {
  for (const Seam& seam : seams)
    quotas_.push_back({std::max(2, std::ranges::max(seam.pages, {}, &SeamPage::edge_count).edge_count())});
}

std::vector<std::vector<bool>> SeamStrips::next_round(const std::deque<SheetQuads>& sheets,
                                                      std::span<const Seam> seams) {
  std::deque<StripRouter> routers;
  for (const SheetQuads& sheet : sheets) routers.emplace_back(sheet.quads.mesh);
  for (std::size_t s = 0; s < seams.size(); ++s) {
    for (const SeamPage& page : seams[s].pages) routers[page.sheet].add_page(page, quotas_[s]);
  }
  if (std::ranges::none_of(routers, &StripRouter::lacks_edges)) return {};
  int passes = 0;
  while (std::ranges::count_if(routers, &StripRouter::add_strips) > 0) ++passes;
  if (passes == 0) throw SolverError("no strip gives the sheets of a junction the same edges");
  std::vector<std::vector<bool>> split_sides;
  std::ranges::transform(routers, std::back_inserter(split_sides), &StripRouter::split_sides);
  return split_sides;
}

}  // namespace subfield
