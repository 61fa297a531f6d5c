#include "subfield/geometry/repair/stitch.h"

#include <algorithm>

#include "subfield/geometry/mesh/disjoint_sets.h"

namespace subfield {
namespace {

void for_each_run(std::vector<SoupEdge> edges, const std::function<void(std::span<const SoupEdge>)>& visit) {
  std::sort(edges.begin(), edges.end());
  for (auto begin = edges.begin(); begin != edges.end();) {
    const auto end = std::find_if(begin, edges.end(), [&](const SoupEdge& edge) { return edge.ends != begin->ends; });
    visit({begin, end});
    begin = end;
  }
}

int point_at(const TriangleSoup& soup, int h) { return soup.faces[face_of(h)][h % 3]; }

}  // namespace

void for_each_edge(const TriangleSoup& soup, const std::function<void(std::span<const SoupEdge>)>& visit) {
  std::vector<SoupEdge> edges(3 * soup.faces.size());
  for (int h = 0; h < std::ssize(edges); ++h) edges[h] = {std::minmax({point_at(soup, h), point_at(soup, next(h))}), h};
  for_each_run(std::move(edges), visit);
}

std::vector<int> coincident_points(const TriangleSoup& soup, std::vector<int> candidates) {
  Eigen::AlignedBox3d box;
  for (const int p : candidates) box.extend(soup.point(p));
  const double tolerance = candidates.empty() ? 0 : 1e-10 * box.diagonal().norm();
  // Sweep along a direction that no mesh is built on.
  const Vec3 sweep = Vec3(1, std::numbers::sqrt2, std::numbers::e).normalized();
  const auto depth = [&](int p) { return sweep.dot(soup.point(p) - box.min()); };
  std::sort(candidates.begin(), candidates.end(),
            [&](int a, int b) { return std::pair(depth(a), a) < std::pair(depth(b), b); });
  DisjointSets classes(static_cast<int>(soup.point_source.size()));
  for (auto p = candidates.begin(); p != candidates.end(); ++p) {
    for (auto q = p + 1; q != candidates.end() && depth(*q) - depth(*p) <= tolerance; ++q) {
      if ((soup.point(*p) - soup.point(*q)).norm() > tolerance) continue;
      classes.unite(*p, *q);
      break;
    }
  }
  std::vector<int> lowest(soup.point_source.size());
  for (int p = 0; p < std::ssize(lowest); ++p) lowest[p] = classes.find(p);
  return lowest;
}

std::vector<std::pair<int, int>> stitch_borders(TriangleSoup& soup) {
  std::vector<SoupEdge> border;
  std::vector<int> ends;
  for_each_edge(soup, [&](std::span<const SoupEdge> run) {
    if (run.size() > 1) return;
    border.push_back(run[0]);
    ends.insert(ends.end(), {run[0].ends.first, run[0].ends.second});
  });
  const std::vector<int> place = coincident_points(soup, std::move(ends));
  for (SoupEdge& edge : border) edge.ends = std::minmax(place[edge.ends.first], place[edge.ends.second]);

  DisjointSets same(static_cast<int>(place.size()));
  for_each_run(std::move(border), [&](std::span<const SoupEdge> run) {
    const int a = point_at(soup, run[0].halfedge);
    const int b = point_at(soup, next(run[0].halfedge));
    for (const SoupEdge& edge : run.subspan(1)) {
      for (const int p : {point_at(soup, edge.halfedge), point_at(soup, next(edge.halfedge))})
        same.unite(p, place[p] == place[a] ? a : b);
    }
  });
  std::vector<std::pair<int, int>> merged;
  for (int p = 0; p < std::ssize(place); ++p) {
    if (same.find(p) == p) continue;
    merged.emplace_back(same.find(p), p);
    soup.merged_into[soup.point_source[p]] = soup.point_source[same.find(p)];
  }
  for (Face& face : soup.faces) {
    for (int& p : face) p = same.find(p);
  }
  return merged;
}

}  // namespace subfield
