#include "subfield/geometry/quads/strokes.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

using Chain = std::vector<DrawnDirection>;
using Points = std::vector<NearestPoint::Hit>;

// These are in cells.
constexpr double point_spacing = 0.25;
constexpr double hand_step = 3;
constexpr double shortest_stroke = 7;

constexpr double least_agreement = 0.7;

class StrokeFinder {
 public:
  StrokeFinder(const NearestPoint& surface, double cell)
      : surface_(surface), cell_(cell), diagonal_(bounding_box(surface.mesh().positions()).diagonal().norm()) {}

  std::vector<Stroke> run(std::span<const DrawnDirection> drawn) const {
    std::vector<Stroke> strokes;
    for (Chain& chain : strokes_among(chains_of(on_surface(drawn)))) {
      const bool is_closed = close(chain);
      Points points = curve_through(chain);
      is_closed ? points.pop_back() : lengthen(points, chain);
      smooth(points, is_closed);
      if (is_closed) points.push_back(points.front());
      strokes.push_back(dashes_between(points));
    }
    return strokes;
  }

 private:
  static double gap(const DrawnDirection& a, const DrawnDirection& b) { return (a.position - b.position).norm(); }

  /// Without those that a hand has put on nearly one spot.
  Chain on_surface(std::span<const DrawnDirection> drawn) const {
    Chain kept;
    for (const auto& [position, direction] : drawn) {
      if (!((position - surface_.mesh().position(0)).norm() < 2 * diagonal_)) continue;
      const NearestPoint::Hit hit = surface_.find(position);
      const DrawnDirection landed{hit.point, tangent_at(hit, direction)};
      if (!landed.direction.isZero(0) && (kept.empty() || gap(landed, kept.back()) > cell_ / 2)) kept.push_back(landed);
    }
    return kept;
  }

  Vec3 tangent_at(const NearestPoint::Hit& hit, const Vec3& direction) const {
    const Vec3 normal = surface_.mesh().normal(hit.face);
    return (direction - direction.dot(normal) * normal).normalized();
  }

  /// The cosine between the way from one to the other and the direction that agrees less with it.
  static double agreement(const DrawnDirection& from, const DrawnDirection& to) {
    const Vec3 way = (to.position - from.position).normalized();
    return std::min(std::abs(way.dot(from.direction)), std::abs(way.dot(to.direction)));
  }

  /// A hand's short steps go any way, so only their mean has to agree with the directions.
  std::vector<Chain> chains_of(const Chain& all) const {
    const auto goes_on = [&](const Chain& chain, const DrawnDirection& next) {
      const DrawnDirection& last = chain.back();
      if (gap(last, next) < hand_step * cell_) return true;
      return gap(last, next) < diagonal_ / 6 && agreement(last, next) > least_agreement &&
             (chain.size() == 1 ||
              (next.position - last.position).dot(last.position - chain[chain.size() - 2].position) > 0);
    };
    std::vector<Chain> chains;
    for (const DrawnDirection& next : all) {
      if (chains.empty() || !goes_on(chains.back(), next)) chains.emplace_back();
      chains.back().push_back(next);
    }
    return chains;
  }

  /// Others are samples of a field: they do not lead along their directions, or they lie among further ones.
  std::vector<Chain> strokes_among(const std::vector<Chain>& chains) const {
    std::vector<Segment> points;
    std::vector<const Chain*> owners;
    for (const Chain& chain : chains) {
      for (const DrawnDirection& drawn : chain) points.push_back({drawn.position, drawn.position});
      owners.resize(points.size(), &chain);
    }
    if (points.empty()) return {};
    const NearestPoint tree = tree_of_segments(points);
    const auto is_stroke = [&](const Chain& chain) {
      double surplus = 0;
      double room = (chain.size() == 1 ? shortest_stroke : 2) * cell_;
      for (std::size_t i = 1; i < chain.size(); ++i) {
        surplus += agreement(chain[i - 1], chain[i]) - least_agreement;
        room = std::max(room, gap(chain[i - 1], chain[i]));
      }
      const auto crowded = std::ranges::count_if(chain, [&](const DrawnDirection& drawn) {
        return tree.find_nearby(drawn.position, room, [&](int i) { return owners[i] != &chain; }).has_value();
      });
      return surplus >= 0 && 2 * crowded < std::ssize(chain);
    };
    std::vector<Chain> strokes;
    std::ranges::copy_if(chains, std::back_inserter(strokes), is_stroke);
    return strokes;
  }

  /// If it comes back to its start, it is made to end exactly there. It may have stopped short, or gone on.
  bool close(Chain& chain) const {
    constexpr std::size_t fewest = 4;
    double length = 0;
    double longest_step = 0;
    const auto near = [&] { return std::max({hand_step * cell_, 1.5 * longest_step, length / 20}); };
    std::size_t end = 0;
    for (std::size_t i = 1; i < chain.size(); ++i) {
      length += gap(chain[i - 1], chain[i]);
      longest_step = std::max(longest_step, gap(chain[i - 1], chain[i]));
      const double left = gap(chain[i], chain.front());
      const bool may_end = i + 1 >= fewest && left < length / 2 && left < near();
      if (may_end && (end == 0 || left < gap(chain[end], chain.front()))) end = i;
    }
    // One that goes on elsewhere is a spiral.
    const auto is_retraced = [&](const DrawnDirection& later) {
      return std::any_of(chain.begin(), chain.begin() + std::ssize(chain) / 2,
                         [&](const DrawnDirection& early) { return gap(later, early) < near(); });
    };
    if (end == 0 || !is_retraced(chain.back())) return false;
    // The last few are left out, so that a miss to the side is made up for gently.
    const Vec3 ahead = (chain[1].position - chain[0].position).normalized();
    const auto is_behind = [&](const DrawnDirection& last) {
      return (chain.front().position - last.position).normalized().dot(ahead) > 0.9 ||
             gap(last, chain.front()) > 2 * hand_step * cell_;
    };
    for (chain.resize(end + 1); chain.size() > fewest && !is_behind(chain.back());) chain.pop_back();
    chain.push_back(chain.front());
    return true;
  }

  /// Long steps are cubics, with the directions as tangents.
  Points curve_through(const Chain& chain) const {
    Points points{surface_.find(chain.front().position)};
    for (std::size_t i = 1; i < chain.size(); ++i) {
      const Vec3 way = chain[i].position - chain[i - 1].position;
      const auto bend_at = [&](const Vec3& direction) -> Vec3 {
        if (way.norm() < hand_step * cell_) return Vec3::Zero();
        return std::copysign(way.norm(), direction.dot(way)) * direction - way;
      };
      const int steps = static_cast<int>(std::ceil(way.norm() / (point_spacing * cell_)));
      for (int step = 1; step <= steps; ++step) {
        const double t = 1.0 * step / steps;
        const Vec3 off = t * (1 - t) * ((1 - t) * bend_at(chain[i - 1].direction) - t * bend_at(chain[i].direction));
        points.push_back(surface_.find(chain[i - 1].position + t * way + off, points.back().face));
      }
    }
    return points;
  }

  /// Straight on at both ends, so that the quads there have room to turn.
  void lengthen(Points& points, const Chain& chain) const {
    const double length = point_spacing * static_cast<double>(points.size());
    const int steps = static_cast<int>(std::max(1.0, (shortest_stroke - length) / 2) / point_spacing);
    const bool is_point = points.size() == 1;
    for (Vec3 direction : {chain.back().direction, Vec3(-chain.front().direction)}) {
      if (!is_point && direction.dot(points.back().point - points[points.size() - 2].point) < 0) direction = -direction;
      for (int step = 0; step < steps; ++step) {
        const NearestPoint::Hit& last = points.back();
        const Vec3 way = point_spacing * cell_ * tangent_at(last, direction);
        const NearestPoint::Hit next = surface_.find(last.point + way, last.face);
        if (!((next.point - last.point).dot(way) > way.squaredNorm() / 2)) break;  // At a rim.
        direction = tangent_at(next, way);
        points.push_back(next);
      }
      std::ranges::reverse(points);
    }
  }

  /// Takes out the tremor of a hand.
  void smooth(Points& points, bool is_closed) const {
    constexpr int passes = 16;
    const std::size_t count = points.size();
    const std::size_t kept = is_closed ? 0 : 1;
    for (int pass = 0; pass < passes; ++pass) {
      const Points before = points;
      for (std::size_t i = kept; i + kept < count; ++i) {
        const Vec3 mean =
            (before[(i + count - 1) % count].point + 2 * before[i].point + before[(i + 1) % count].point) / 4;
        points[i] = surface_.find(mean, before[i].face);
      }
    }
  }

  Stroke dashes_between(const Points& points) const {
    Stroke dashes;
    for (std::size_t i = 1; i < points.size(); ++i) {
      const Vec3 normal = surface_.mesh().normal(points[i - 1].face) + surface_.mesh().normal(points[i].face);
      if (points[i - 1].point != points[i].point)
        dashes.push_back({{points[i - 1].point, points[i].point}, normal.normalized()});
    }
    return dashes;
  }

  const NearestPoint& surface_;
  double cell_;
  double diagonal_;
};

}  // namespace

std::vector<Stroke> strokes_of(std::span<const DrawnDirection> drawn, const NearestPoint& surface, double cell) {
  return StrokeFinder(surface, cell).run(drawn);
}

}  // namespace subfield
