#include "subfield/geometry/repair/weld.h"

#include <algorithm>

#include "subfield/geometry/repair/precision.h"

namespace subfield {
namespace {

double median_length(const TriangleSoup& soup, const std::vector<int>& halfedges) {
  std::vector<double> lengths(halfedges.size());
  std::transform(halfedges.begin(), halfedges.end(), lengths.begin(), [&](int h) { return soup.edge(h).norm(); });
  const auto middle = lengths.begin() + std::ssize(lengths) / 2;
  std::nth_element(lengths.begin(), middle, lengths.end());
  return *middle;
}

/// Whether two halfedges have a point in common, so that the gap between them is a notch.
bool form_notch(const TriangleSoup& soup, const Crack& crack) {
  const auto touches = [&](int p) { return p == soup.tail(crack.second) || p == soup.head(crack.second); };
  return touches(soup.tail(crack.first)) || touches(soup.head(crack.first));
}

}  // namespace

GapLimits weld_limits(const TriangleSoup& soup, const std::vector<int>& border, std::optional<double> weld) {
  constexpr double share_of_edges = 0.05;
  const double rounding = std::min(rounding_of(soup), share_of_edges * median_length(soup, border));
  return {rounding, weld.value_or(rounding)};
}

std::vector<std::pair<int, int>> weld_cracks(TriangleSoup& soup, const std::vector<Crack>& cracks) {
  DisjointSets same(soup.point_count());
  for (const auto& [width, h, g, same_direction] : cracks) {
    same.unite(soup.tail(h), same_direction ? soup.tail(g) : soup.head(g));
    same.unite(soup.head(h), same_direction ? soup.head(g) : soup.tail(g));
  }
  return soup.merge_points(same);
}

void split_at_t_junctions(TriangleSoup& soup, const std::vector<TJunction>& junctions) {
  // Where the rest of each side of the current face is, as its parts are cut off from the tail on.
  std::array<int, 3> rest{};
  int face = -1;
  for (const TJunction& junction : junctions) {
    if (face != face_of(junction.halfedge)) {
      face = face_of(junction.halfedge);
      rest = {3 * face, 3 * face + 1, 3 * face + 2};
    }
    const int h = rest[junction.halfedge % 3];
    // The new face takes over the rest of this side, and the side after it.
    Face beyond = soup.faces[face_of(h)];
    beyond[h % 3] = junction.point;
    soup.faces[face_of(h)][next(h) % 3] = junction.point;
    for (int& side : rest) {
      if (side == h || side == next(h)) side = soup.halfedge_count() + side % 3;
    }
    soup.faces.push_back(beyond);
    soup.face_source.push_back(soup.face_source[face]);
  }
}

std::vector<double> near_misses(const TriangleSoup& soup, std::vector<int> border, const GapLimits& closed) {
  constexpr double narrow = 0.2;         // Of an edge's length.
  constexpr double narrow_notch = 0.02;  // The ragged rim of any scan has wider ones.
  constexpr int most_tries = 24;         // It is only advice.
  GapLimits limits{closed.rounding, std::numeric_limits<double>::infinity(), narrow, most_tries};
  std::vector<double> widths;
  std::vector<bool> matched(soup.halfedge_count(), false);
  for (const Crack& crack : find_cracks(soup, border, limits)) {
    const bool is_new = !matched[crack.first] && !matched[crack.second];
    matched[crack.first] = matched[crack.second] = true;
    const bool is_wide_notch = form_notch(soup, crack) && crack.width > narrow_notch * soup.edge(crack.first).norm();
    if (is_new && crack.width > closed.widest && !is_wide_notch)
      widths.push_back(std::max(crack.width, limits.rounding));
  }
  std::erase_if(border, [&](int h) { return matched[h]; });
  limits.widest_share = narrow / 4;  // The edge of a T-junction is the length of several.
  for (const TJunction& junction : find_t_junctions(soup, border, limits)) {
    if (junction.width > closed.widest || closed.widest == 0)
      widths.push_back(std::max(junction.width, limits.rounding));
  }
  std::sort(widths.begin(), widths.end());
  return widths;
}

}  // namespace subfield
