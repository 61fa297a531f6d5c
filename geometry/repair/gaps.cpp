#include "subfield/geometry/repair/gaps.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/repair/point_tree.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// A halfedge as a ruler.
struct BorderLine {
  BorderLine(const TriangleSoup& soup, int h)
      : start(soup.point(soup.tail(h))), direction(soup.edge(h).normalized()), length(soup.edge(h).norm()) {}

  double along(const Vec3& point) const { return direction.dot(point - start); }
  Vec3 at(double distance) const { return start + distance * direction; }
  Vec3 offset(const Vec3& point) const { return point - at(std::clamp(along(point), 0.0, length)); }

  Vec3 start;
  Vec3 direction;
  double length;
};

double widest_at(const GapLimits& limits, double edge_length) {
  return edge_length > 0 ? std::min(limits.widest, limits.widest_share * edge_length) : 0;
}

/// Points this far apart along a border are the same. Splitting the edges between them would only make needles.
double free_slide(const GapLimits& limits) { return 10 * std::min(limits.rounding, limits.widest); }

/// Whether the faces of `h` and `g` can be the two banks of a gap that leads from `h` along `across`.
bool are_banks(const TriangleSoup& soup, int h, int g, const Vec3& across, const GapLimits& limits) {
  constexpr double most_skew = pi / 6;
  const bool is_rounding = across.norm() <= limits.rounding;
  if (face_of(h) == face_of(g)) return false;
  if (!is_within_angle(soup.edge(h), soup.edge(g), most_skew) &&
      !is_within_angle(soup.edge(h), -soup.edge(g), most_skew))
    return false;
  // Faces that lie back to back are the two sides of a thin wall. The wider angle allows for a curved one.
  const Vec3 near_face = soup.height(h);
  const Vec3 far_face = soup.height(g);
  if (is_within_angle(near_face, far_face, is_rounding ? pi / 60 : pi / 12)) return false;
  // Faces that overlap by much are the two borders of one narrow strip.
  return is_rounding ||
         (across.dot(near_face) < near_face.squaredNorm() / 2 && -across.dot(far_face) < far_face.squaredNorm() / 2);
}

/// Ends meet if they are this close along the edge: else one hangs on the other's edge.
double end_slack(const TriangleSoup& soup, int h, int g) {
  return std::min(soup.edge(h).norm(), soup.edge(g).norm()) / 3;
}

std::optional<Crack> crack_between(const TriangleSoup& soup, int h, int g, const GapLimits& limits) {
  const BorderLine line(soup, h);
  const bool same_direction = line.direction.dot(soup.edge(g)) > 0;
  Vec3 across = Vec3::Zero();
  for (const auto& [own, other] :
       {std::pair(h, same_direction ? g : next(g)), std::pair(next(h), same_direction ? next(g) : g)}) {
    Vec3 offset = soup.point(soup.tail(other)) - soup.point(soup.tail(own));
    const double slide = line.direction.dot(offset);
    if (std::abs(slide) >= end_slack(soup, h, g)) return std::nullopt;
    if (std::abs(slide) <= free_slide(limits)) offset -= slide * line.direction;
    if (offset.squaredNorm() > across.squaredNorm()) across = offset;
  }
  if (across.norm() > widest_at(limits, line.length) || !are_banks(soup, h, g, across, limits)) return std::nullopt;
  return Crack{across.norm(), h, g, same_direction};
}

/// `point` is an end of `g`.
std::optional<TJunction> junction_of(const TriangleSoup& soup, int h, int g, int point, const GapLimits& limits) {
  const BorderLine line(soup, h);
  const double widest = widest_at(limits, line.length);
  const double along = line.along(soup.point(point));
  const double margin = std::min(std::max(widest, free_slide(limits)), end_slack(soup, h, g));
  if (along <= margin || along >= line.length - margin || point == soup.tail(prev(h))) return std::nullopt;

  // The two edges must stay together for as long as they overlap.
  const Vec3& far_end = soup.point(soup.tail(g) + soup.head(g) - point);
  const double run = line.along(far_end) - along;
  const double overlap = std::clamp(along + run, 0.0, line.length) - along;
  if (overlap == 0) return std::nullopt;
  const Vec3 at_point = line.offset(soup.point(point));
  const Vec3 at_end = line.offset(soup.point(point) + overlap / run * (far_end - soup.point(point)));
  const Vec3& across = at_point.squaredNorm() > at_end.squaredNorm() ? at_point : at_end;
  if (across.norm() > widest || !are_banks(soup, h, g, across, limits)) return std::nullopt;
  return TJunction{h, along / line.length, point, across.norm()};
}

/// What `find(h, found)` appends for each border halfedge.
template <class Gap, class Find>
std::vector<Gap> gaps_along(const std::vector<int>& border, const Find& find) {
  std::vector<Gap> all;
  const auto at_halfedge = [&](int i, std::vector<Gap>& found) { find(border[i], found); };
  for (const auto& found : parallel_partials<std::vector<Gap>>(static_cast<int>(border.size()), at_halfedge))
    all.insert(all.end(), found.begin(), found.end());
  return all;
}

}  // namespace

std::vector<Crack> find_cracks(const TriangleSoup& soup, const std::vector<int>& border, const GapLimits& limits) {
  constexpr std::size_t most_per_edge = 6;
  const auto middle = [&](int h) -> Vec3 { return soup.point(soup.tail(h)) + soup.edge(h) / 2; };
  const PointTree tree(static_cast<int>(border.size()), [&](int i) { return middle(border[i]); });

  std::vector<Crack> cracks = gaps_along<Crack>(border, [&](int h, std::vector<Crack>& found) {
    const Vec3 centre = middle(h);
    const std::size_t before = found.size();
    int tried = 0;
    tree.search([&](const Vec3& point) { return (point - centre).norm(); },
                widest_at(limits, soup.edge(h).norm()) + free_slide(limits),
                [&](int i) {
                  const auto crack = border[i] == h ? std::nullopt : crack_between(soup, h, border[i], limits);
                  if (crack) found.push_back(*crack);
                  return ++tried < limits.most_tries;
                });
    std::sort(found.begin() + static_cast<std::ptrdiff_t>(before), found.end());
    found.resize(std::min(found.size(), before + most_per_edge));
  });

  std::sort(cracks.begin(), cracks.end());
  std::vector<bool> taken(soup.halfedge_count(), false);
  std::vector<Crack> chosen;
  for (const Crack& crack : cracks) {
    if (crack.width > limits.rounding && (taken[crack.first] || taken[crack.second])) continue;
    taken[crack.first] = taken[crack.second] = true;
    chosen.push_back(crack);
  }
  return chosen;
}

std::vector<TJunction> find_t_junctions(const TriangleSoup& soup, const std::vector<int>& border,
                                        const GapLimits& limits) {
  // Entry 2i is the tail of border halfedge i, and the next is its head.
  const auto end_point = [&](int end) {
    return end % 2 == 0 ? soup.tail(border[end / 2]) : soup.head(border[end / 2]);
  };
  const PointTree tree(2 * static_cast<int>(border.size()), [&](int end) { return soup.point(end_point(end)); });

  std::vector<TJunction> junctions = gaps_along<TJunction>(border, [&](int h, std::vector<TJunction>& found) {
    const BorderLine line(soup, h);
    int misfits = 0;
    tree.search([&](const Vec3& point) { return line.offset(point).norm(); }, widest_at(limits, line.length),
                [&](int end) {
                  const auto junction = junction_of(soup, h, border[end / 2], end_point(end), limits);
                  if (junction) found.push_back(*junction);
                  return (junction && junction->width <= limits.rounding) || ++misfits < limits.most_tries;
                });
  });

  // A point hangs on the nearest edge only, or on all that are within rounding.
  std::stable_sort(junctions.begin(), junctions.end(), [](const auto& a, const auto& b) { return a.width < b.width; });
  std::vector<bool> taken(soup.point_count(), false);
  std::vector<TJunction> chosen;
  for (const TJunction& junction : junctions) {
    if (junction.width <= limits.rounding || !taken[junction.point]) chosen.push_back(junction);
    taken[junction.point] = true;
  }
  std::sort(chosen.begin(), chosen.end());
  // Several borders may bring a point to one place. The first splits the edge, and the others then meet its parts.
  const auto same_place = [&](const TJunction& a, const TJunction& b) {
    return a.halfedge == b.halfedge && (soup.point(a.point) - soup.point(b.point)).norm() <= limits.rounding;
  };
  chosen.erase(std::unique(chosen.begin(), chosen.end(), same_place), chosen.end());
  return chosen;
}

}  // namespace subfield
