#include "subfield/geometry/repair/triangle_soup.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/number_lists.h"

namespace subfield {
namespace {

std::vector<std::pair<int, int>> ends_of_halfedges(std::span<const Face> faces) {
  std::vector<std::pair<int, int>> ends;
  ends.reserve(3 * faces.size());
  for (const auto& [a, b, c] : faces) ends.insert(ends.end(), {{a, b}, {b, c}, {c, a}});
  return ends;
}

}  // namespace

Vec3 TriangleSoup::height(int h) const {
  const Vec3 along = edge(h).normalized();
  const Vec3 to_apex = -edge(prev(h));
  return to_apex - to_apex.dot(along) * along;
}

std::vector<std::pair<int, int>> TriangleSoup::merge_points(DisjointSets& same) {
  std::vector<std::pair<int, int>> merged;
  for (int p = 0; p < point_count(); ++p) {
    if (same.find(p) == p) continue;
    merged.emplace_back(same.find(p), p);
    merged_into[point_source[p]] = point_source[same.find(p)];
  }
  for (Face& face : faces) {
    for (int& p : face) p = same.find(p);
  }
  return merged;
}

SoupEdges::SoupEdges(const std::vector<std::pair<int, int>>& ends, int point_count) {
  halfedges_.reserve(ends.size());
  const auto low = [&](int h) { return std::min(ends[h].first, ends[h].second); };
  const auto high = [&](int h) { return std::max(ends[h].first, ends[h].second); };
  const int count = static_cast<int>(ends.size());

  // A counting sort by the lower point leaves short lists to be sorted by the higher one.
  const NumberLists by_low(point_count, count, low);
  for (int p = 0; p < point_count; ++p) {
    const int start = static_cast<int>(halfedges_.size());
    halfedges_.insert(halfedges_.end(), by_low[p].begin(), by_low[p].end());
    std::sort(halfedges_.begin() + start, halfedges_.end(),
              [&](int a, int b) { return std::pair(high(a), a) < std::pair(high(b), b); });
    for (int i = start; i < std::ssize(halfedges_); ++i) {
      if (i == start || high(halfedges_[i]) != high(halfedges_[i - 1])) first_.push_back(i);
    }
  }
  first_.push_back(count);
}

SoupEdges::SoupEdges(std::span<const Face> faces, int point_count) : SoupEdges(ends_of_halfedges(faces), point_count) {}

std::vector<int> SoupEdges::border() const {
  std::vector<int> alone;
  for (int e = 0; e < count(); ++e) {
    if (halfedges(e).size() == 1) alone.push_back(halfedges(e)[0]);
  }
  std::sort(alone.begin(), alone.end());
  return alone;
}

bool has_zero_area(const Vec3& a, const Vec3& b, const Vec3& c) {
  constexpr double least_aspect = 1e-10;
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  const double longest = std::sqrt(std::max({(b - a).squaredNorm(), (c - b).squaredNorm(), (a - c).squaredNorm()}));
  const double least_area = longest * std::max(least_aspect * longest, rounding * a.cwiseAbs().maxCoeff());
  return (b - a).cross(c - a).squaredNorm() <= least_area * least_area;
}

bool is_within_angle(const Vec3& a, const Vec3& b, double angle) {
  const double along = a.dot(b);
  return along > 0 && a.cross(b).norm() < std::tan(angle) * along;
}

}  // namespace subfield
