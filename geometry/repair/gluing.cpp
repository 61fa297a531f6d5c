#include "subfield/geometry/repair/gluing.h"

#include <algorithm>
#include <map>

namespace subfield {
namespace {

void glue(Gluing& gluing, int h, int g) {
  if (h >= 0) gluing[h] = g;
  if (g >= 0) gluing[g] = h;
}

/// One of the faces around an edge, like a page of a book.
struct Page {
  int halfedge = 0;
  /// Around the edge, in radians.
  double angle = 0;
  /// Whether its normal points to larger angles.
  bool faces_forward = false;
  /// Pages that lie on each other have the same one.
  int stack = 0;
  /// The faces that ordinary edges connect it with.
  int sheet = 0;
};

/// In their order around the edge. Of two walls that lie on each other, each is on the side of its own solid.
std::vector<Page> pages_around(const TriangleSoup& soup, std::span<const int> halfedges, DisjointSets& sheets) {
  constexpr double same_angle = 1e-3;
  const int first = halfedges[0];
  const Vec3 x = soup.height(first).normalized();
  const Vec3 y = soup.edge(first).normalized().cross(x);
  std::vector<Page> pages;
  for (const int h : halfedges) {
    const Vec3 height = soup.height(h);
    double angle = std::atan2(height.dot(y), height.dot(x));
    if (angle < -same_angle) angle += 2 * pi;  // The full turn ends just before the first page, and parts no stack.
    pages.push_back({h, angle, soup.tail(h) == soup.tail(first), 0, sheets.find(face_of(h))});
  }
  std::sort(pages.begin(), pages.end(), [](const Page& a, const Page& b) { return a.angle < b.angle; });
  for (std::size_t i = 1; i < pages.size(); ++i)
    pages[i].stack = pages[i - 1].stack + int{pages[i].angle - pages[i - 1].angle > same_angle};
  // In a stack, the earliest sheet goes behind its own normal. That is the same side of a wall at each of its edges.
  std::sort(pages.begin(), pages.end(), [](const Page& a, const Page& b) {
    return std::tuple(a.stack, a.sheet, a.halfedge) < std::tuple(b.stack, b.sheet, b.halfedge);
  });
  for (auto begin = pages.begin(); begin != pages.end();) {
    const auto end = std::find_if(begin, pages.end(), [&](const Page& page) { return page.stack != begin->stack; });
    if (!begin->faces_forward) std::reverse(begin, end);
    begin = end;
  }
  return pages;
}

/// Glues the pages of each sheet that comes to the edge exactly twice, and removes them from the list.
void glue_within_sheets(std::vector<Page>& pages, Gluing& gluing) {
  std::map<int, std::vector<Page>> by_sheet;
  for (const Page& page : pages) by_sheet[page.sheet].push_back(page);
  for (const auto& [sheet, own] : by_sheet) {
    if (own.size() == 2 && own[0].stack != own[1].stack) glue(gluing, own[0].halfedge, own[1].halfedge);
  }
  std::erase_if(pages, [&](const Page& page) { return gluing[page.halfedge] >= 0; });
}

/// Glues each page to a neighbour. Of the ways to do so, it takes the one that folds the fewest faces onto each other,
/// then turns the fewest over, then encloses the most solids.
void glue_neighbours(const std::vector<Page>& pages, Gluing& gluing) {
  constexpr std::size_t most_ways = 16;
  const std::size_t count = pages.size();
  const auto page = [&](std::size_t i) -> const Page& { return pages[i % count]; };
  std::array<int, 3> best{-1, 0, 0};
  std::size_t best_start = 0;
  for (std::size_t start = 0; start < std::min(count, most_ways); ++start) {
    std::array<int, 3> merit{};
    for (std::size_t i = start; i + 1 < start + count; i += 2) {
      merit[0] += int{page(i).stack != page(i + 1).stack};
      merit[1] += int{page(i).faces_forward != page(i + 1).faces_forward};
      merit[2] += int{!page(i).faces_forward && page(i + 1).faces_forward};
    }
    if (merit > best) std::tie(best, best_start) = std::pair(merit, start);
  }
  for (std::size_t i = best_start; i + 1 < best_start + count; i += 2)
    glue(gluing, page(i).halfedge, page(i + 1).halfedge);
}

/// Whether corners `h` and `g` are in one fan of an oriented gluing.
bool share_fan(const Gluing& gluing, int h, int g) {
  const auto reaches = [&](int from, int to) {
    int at = gluing[prev(from)];
    while (at >= 0 && at != from && at != to) at = gluing[prev(at)];
    return at == to;
  };
  return reaches(h, g) || reaches(g, h);
}

/// Where a solid touches itself along an edge, two edges would join the same two fans, which no mesh can hold.
/// Exchanging their partners parts the fans at both ends, and the surface stays closed.
void part_double_edges(const TriangleSoup& soup, Gluing& gluing) {
  DisjointSets fans = fans_of(soup, gluing);
  std::vector<std::pair<int, int>> ends(soup.halfedge_count());
  for (int h = 0; h < soup.halfedge_count(); ++h) ends[h] = {fans.find(h), fans.find(next(h))};
  const SoupEdges edges(ends, soup.halfedge_count());
  for (int e = 0; e < edges.count(); ++e) {
    const std::span<const int> on = edges.halfedges(e);
    for (std::size_t i = 0; i < on.size(); ++i) {
      for (const int g : on.first(i)) {
        const int h = on[i];
        if (ends[h] != ends[g] || !share_fan(gluing, h, g) || !share_fan(gluing, next(h), next(g))) continue;
        const int partner = gluing[h];
        glue(gluing, h, gluing[g]);
        glue(gluing, g, partner);
      }
    }
  }
}

}  // namespace

Gluing glue_faces(const TriangleSoup& soup, const SoupEdges& edges) {
  Gluing gluing(soup.halfedge_count(), -1);
  DisjointSets sheets(soup.face_count());
  for (int e = 0; e < edges.count(); ++e) {
    const std::span<const int> on = edges.halfedges(e);
    if (on.size() != 2) continue;
    glue(gluing, on[0], on[1]);
    sheets.unite(face_of(on[0]), face_of(on[1]));
  }
  for (int e = 0; e < edges.count(); ++e) {
    if (edges.halfedges(e).size() <= 2) continue;
    std::vector<Page> pages = pages_around(soup, edges.halfedges(e), sheets);
    glue_within_sheets(pages, gluing);
    glue_neighbours(pages, gluing);
  }
  return gluing;
}

DisjointSets fans_of(const TriangleSoup& soup, const Gluing& gluing) {
  DisjointSets fans(soup.halfedge_count());
  for (int h = 0; h < soup.halfedge_count(); ++h) {
    const int g = gluing[h];
    if (g < h) continue;
    const bool same_direction = soup.tail(h) == soup.tail(g);
    fans.unite(h, same_direction ? g : next(g));
    fans.unite(next(h), same_direction ? next(g) : g);
  }
  return fans;
}

void split_fans(TriangleSoup& soup, Gluing gluing) {
  part_double_edges(soup, gluing);
  DisjointSets fans = fans_of(soup, gluing);
  std::vector<bool> used(soup.point_count(), false);
  std::vector<std::pair<int, int>> further_fans;  // Each with its point.
  for (int h = 0; h < soup.halfedge_count(); ++h) {
    if (fans.find(h) != h) continue;
    if (used[soup.tail(h)]) further_fans.emplace_back(soup.tail(h), h);
    used[soup.tail(h)] = true;
  }
  std::sort(further_fans.begin(), further_fans.end());
  for (const auto& [point, h] : further_fans) {
    soup.faces[face_of(h)][h % 3] = soup.point_count();
    soup.point_source.push_back(soup.point_source[point]);
  }
  for (int h = 0; h < soup.halfedge_count(); ++h) soup.faces[face_of(h)][h % 3] = soup.tail(fans.find(h));
}

}  // namespace subfield
