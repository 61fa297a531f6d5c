#include "subfield/geometry/conforming/joining.h"

#include <algorithm>

#include "subfield/geometry/conforming/seam_evening.h"
#include "subfield/geometry/conforming/seam_strips.h"
#include "subfield/geometry/conforming/side_splitting.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/quads/mesh_rings.h"

namespace subfield {
namespace {

void split_sheet(SheetQuads& sheet, int number, const std::vector<bool>& is_split, std::vector<Seam>& seams,
                 std::vector<double>& sizes) {
  const QuadRings rings = rings_of(sheet.quads.mesh);
  const SplitQuads split(sheet.quads, is_split);
  split.interpolate(sizes);
  for (Seam& seam : seams) {
    for (SeamPage& page : seam.pages) {
      if (page.sheet != number) continue;
      std::vector<int> chain{page.vertices.front()};
      for (const int v : std::span(page.vertices).subspan(1)) {
        if (const int middle = split.middles[rings.find_side(chain.back(), v)]; middle >= 0) chain.push_back(middle);
        chain.push_back(v);
      }
      page.vertices = std::move(chain);
    }
  }
  sheet.quads = split.quads;
}

/// Returns, per sheet and per vertex, the size that the quads had there before.
std::vector<std::vector<double>> match_counts(std::deque<SheetQuads>& sheets, std::vector<Seam>& seams) {
  constexpr int most_rounds = 24;  // Each can double a page's edges.
  std::vector<std::vector<double>> sizes;
  sizes.reserve(sheets.size());
  for (const SheetQuads& sheet : sheets)
    sizes.push_back(mean_edge_lengths(rings_of(sheet.quads.mesh), sheet.quads.mesh.vertices));
  SeamStrips strips(seams);
  for (int round = 0; round < most_rounds; ++round) {
    const std::vector<std::vector<bool>> split_sides = strips.next_round(sheets, seams);
    if (split_sides.empty()) return sizes;
    for (int s = 0; s < std::ssize(sheets); ++s) {
      if (std::ranges::count(split_sides[s], true) > 0) split_sheet(sheets[s], s, split_sides[s], seams, sizes[s]);
    }
  }
  throw SolverError("the sheets of a junction did not come to the same edges");
}

std::vector<int> nodes_of(const std::deque<SheetQuads>& sheets, std::span<const Seam> seams) {
  std::vector<int> first{0};
  for (const SheetQuads& sheet : sheets)
    first.push_back(first.back() + static_cast<int>(sheet.quads.mesh.vertices.size()));
  DisjointSets same(first.back());
  for (const Seam& seam : seams) {
    const SeamPage& one = seam.pages.front();
    for (const SeamPage& other : seam.pages) {
      for (int i = 0; i <= one.edge_count(); ++i)
        same.unite(first[one.sheet] + one.vertex_at(i), first[other.sheet] + other.vertex_at(i));
    }
  }
  std::vector<int> nodes(first.back());
  for (int v = 0, count = 0; v < first.back(); ++v) nodes[v] = same.find(v) == v ? count++ : nodes[same.find(v)];
  return nodes;
}

/// As the quads of the input's own faces do.
bool meets_already(const std::deque<SheetQuads>& sheets, const Seam& seam) {
  constexpr double rounding = 1e-9;
  const auto node_of = [&](const SeamPage& page, int i) {
    return sheets[page.sheet].quads.mesh.vertices[page.vertex_at(i)];
  };
  const SeamPage& first = seam.pages.front();
  for (const SeamPage& page : seam.pages) {
    if (page.edge_count() != std::max(2, first.edge_count())) return false;
    for (int i = 0; i <= page.edge_count(); ++i) {
      if ((node_of(page, i) - node_of(first, i)).norm() > rounding * sheets.front().surface.diagonal()) return false;
    }
  }
  return true;
}

}  // namespace

std::vector<int> join_sheets(std::deque<SheetQuads>& sheets, const TriangleMesh& whole,
                             std::span<const JunctionLine> lines) {
  std::vector<Seam> seams = seams_of(sheets, whole, lines);
  if (!std::ranges::all_of(seams, [&](const Seam& seam) { return meets_already(sheets, seam); })) {
    const std::vector<std::vector<double>> sizes = match_counts(sheets, seams);
    even_out_seams(sheets, seams, sizes);
  }
  return nodes_of(sheets, seams);
}

}  // namespace subfield
