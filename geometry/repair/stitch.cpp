#include "subfield/geometry/repair/stitch.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

std::vector<int> coincident_points(const TriangleSoup& soup, std::vector<int> candidates) {
  sort_unique(candidates);
  Eigen::AlignedBox3d box;
  for (const int p : candidates) box.extend(soup.point(p));
  const double tolerance = candidates.empty() ? 0 : 1e-10 * box.diagonal().norm();
  // Sweep along a direction that no mesh is built on.
  const Vec3 sweep = Vec3(1, std::numbers::sqrt2, std::numbers::e).normalized();
  std::vector<std::pair<double, int>> by_depth;
  by_depth.reserve(candidates.size());
  for (const int p : candidates) by_depth.emplace_back(sweep.dot(soup.point(p) - box.min()), p);
  std::sort(by_depth.begin(), by_depth.end());

  DisjointSets classes(soup.point_count());
  for (auto p = by_depth.begin(); p != by_depth.end(); ++p) {
    for (auto q = p + 1; q != by_depth.end() && q->first - p->first <= tolerance; ++q) {
      if ((soup.point(p->second) - soup.point(q->second)).norm() > tolerance) continue;
      classes.unite(p->second, q->second);
      break;
    }
  }
  std::vector<int> lowest(soup.point_count());
  for (int p = 0; p < soup.point_count(); ++p) lowest[p] = classes.find(p);
  return lowest;
}

std::vector<std::pair<int, int>> stitch_borders(TriangleSoup& soup, const std::vector<int>& border) {
  std::vector<int> ends;
  for (const int h : border) ends.insert(ends.end(), {soup.tail(h), soup.head(h)});
  const std::vector<int> place = coincident_points(soup, std::move(ends));
  std::vector<std::pair<int, int>> placed;
  placed.reserve(border.size());
  for (const int h : border) placed.emplace_back(place[soup.tail(h)], place[soup.head(h)]);

  const SoupEdges edges(placed, soup.point_count());
  DisjointSets same(soup.point_count());
  for (int e = 0; e < edges.count(); ++e) {
    const int a = soup.tail(border[edges.halfedges(e)[0]]);
    const int b = soup.head(border[edges.halfedges(e)[0]]);
    for (const int i : edges.halfedges(e).subspan(1)) {
      for (const int p : {soup.tail(border[i]), soup.head(border[i])}) same.unite(p, place[p] == place[a] ? a : b);
    }
  }
  return soup.merge_points(same);
}

}  // namespace subfield
