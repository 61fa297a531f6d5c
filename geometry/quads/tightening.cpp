#include "subfield/geometry/quads/tightening.h"

#include <algorithm>
#include <queue>

#include "subfield/geometry/quads/pattern_search.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The input's point that is nearest to the middle between two vertices.
NearestPoint::Hit below_middle(const DrapedQuads& draped, int a, int b, double near_enough = 0) {
  return draped.walker().surface().nearest().find_within((draped.positions()[a] + draped.positions()[b]) / 2,
                                                         draped.foothold(a).face, near_enough);
}

Buffer<Quad> with_nearer_diagonals(const DrapedQuads& draped) {
  constexpr double flat = 0.02;  // The sine by which a side leaves the plane. A flatter quad is the same either way.
  Buffer<Quad> quads = draped.grid().quads;
  parallel_blocks(static_cast<int>(quads.size()), default_block / 8, [&](int begin, int end) {
    for (int q = begin; q < end; ++q) {
      const QuadShape shape = draped.shape(q);
      if (std::abs(shape.directions[0].dot(shape.normal)) < flat) continue;
      const auto [a, b, c, d] = quads[q];
      if (below_middle(draped, b, d).squared_distance < below_middle(draped, a, c).squared_distance)
        quads[q] = {b, c, d, a};
    }
  });
  return quads;
}

/// A tenth of the side of a mean quad.
double negligible_miss(const DrapedQuads& draped) { return std::sqrt(draped.mean_quad_area()) / 10; }

/// Works on the quad that misses the input by most, again and again. The input is known by *probes*: some of its
/// points, each kept by a quad near it.
class Tightener {
 public:
  Tightener(DrapedQuads& draped, std::span<const Quad> quads)
      : draped_(draped),
        rings_(draped.rings()),
        quads_(quads),
        negligible_(negligible_miss(draped)),
        probes_(quads.size()) {
    deal_out_samples();
    parallel_blocks(rings_.quad_count(), default_block / 8, [&](int begin, int end) {
      for (int q = begin; q < end; ++q) measure(q);
    });
  }

  void run() {
    constexpr double share_of_stuck = 0.9;  // Below a miss that cannot be helped, others gain nothing.
    // Each move skews some quads, so few are spent on misses that are not gross.
    int moves_left = std::min(150, 2 + rings_.quad_count() / 8) + rings_.quad_count() / 200;
    int fine_moves_left = std::min(rings_.quad_count() / 200, 45 + rings_.quad_count() / 2500);
    std::priority_queue<std::pair<double, int>> worst_first;
    const auto enqueue = [&](int q) {
      if (probes_[q].miss > negligible_) worst_first.emplace(probes_[q].miss, q);
    };
    for (int q = 0; q < rings_.quad_count(); ++q) enqueue(q);
    double stuck = 0;
    while (!worst_first.empty() && moves_left > 0) {
      const auto [miss, q] = worst_first.top();
      worst_first.pop();
      if (miss < share_of_stuck * stuck) break;
      if (miss != probes_[q].miss) continue;
      if (miss <= gross_miss() && fine_moves_left-- == 0) break;
      --moves_left;
      const Vec3 farthest = probes_[q].farthest;
      std::vector<int> changed = tighten(std::array{q}, miss, farthest);
      // The quads around may have to make room first.
      if (changed.empty()) changed = tighten(quads_around(rings_, quads_[q]), miss, farthest);
      if (changed.empty()) stuck = std::max(stuck, miss);
      for (const int other : changed) enqueue(other);
    }
  }

 private:
  struct Probes {
    /// Of the input's samples, those that were farthest from the quad.
    std::vector<Vec3> samples;
    /// Below its diagonal and two of its sides, where it may bridge a hollow.
    std::vector<Vec3> feet;
    Vec3 farthest = Vec3::Zero();
    /// Its distance.
    double miss = 0;

    void note(const Vec3& probe, double distance) {
      if (distance <= miss) return;
      farthest = probe;
      miss = distance;
    }
  };

  double gross_miss() const { return 6 * negligible_; }

  void deal_out_samples() {
    constexpr std::size_t most_per_quad = 6;
    const Samples& samples = draped_.walker().surface().samples();
    const QuadMesh mesh{Buffer<Vec3>(draped_.positions()), Buffer<Quad>(quads_.begin(), quads_.end())};
    const std::vector<NearestPoint::Hit> hits =
        nearest_points(NearestPoint(quad_surface(mesh)), samples, negligible_ / 2);
    using Ranked = std::pair<float, int>;
    std::vector<std::array<Ranked, most_per_quad>> farthest(quads_.size());
    for (auto& kept : farthest) kept.fill({-1, -1});
    for (int i = 0; i < samples.count(); ++i) {
      // The first is the nearest of them.
      auto& kept = farthest[hits[i].face / 2];
      const auto miss = static_cast<float>(hits[i].squared_distance / (negligible_ * negligible_));
      if (miss < kept[0].first) continue;
      kept[0] = {miss, i};
      std::iter_swap(kept.begin(), std::ranges::min_element(kept));
    }
    parallel_for(rings_.quad_count(), [&](int q) {
      for (const auto& [miss, i] : farthest[q]) {
        if (i >= 0) probes_[q].samples.push_back(samples.points[i]);
      }
    });
  }

  /// With vertex `v` at `position`.
  double distance(const Vec3& point, int q, int v = -1, const Vec3& position = Vec3::Zero()) const {
    const auto corner = [&](int c) -> const Vec3& {
      return quads_[q][c] == v ? position : draped_.positions()[quads_[q][c]];
    };
    const auto to_half = [&](int c) {
      return (nearest_on_triangle(point, corner(0), corner(c), corner(c + 1)) - point).squaredNorm();
    };
    return std::sqrt(std::min(to_half(1), to_half(2)));
  }

  void measure(int q) {
    Probes& probes = probes_[q];
    probes.feet.clear();
    probes.miss = 0;
    const auto add_foot = [&](int a, int b) {
      const NearestPoint::Hit foot = below_middle(draped_, a, b, negligible_ / 2);
      probes.feet.push_back(foot.point);
      probes.note(foot.point, std::sqrt(foot.squared_distance));
    };
    add_foot(quads_[q][0], quads_[q][2]);
    for (int side = 4 * q; side < 4 * q + 4; ++side) {
      if (rings_.owns_edge(side)) add_foot(rings_.tail(side), rings_.head(side));
    }
    for (const Vec3& sample : probes.samples) probes.note(sample, distance(sample, q));
  }

  /// The sum of the squares by which the probes at `v` lie beyond `allowed`, in units of that.
  double excess(int v, const Vec3& position, double allowed) const {
    double sum = 0;
    for (const int side : rings_.sides_from(v)) {
      const auto add = [&](const Vec3& probe) {
        double least = distance(probe, side / 4, v, position);
        for (const int other : rings_.sides_from(v)) {
          if (other != side && least > allowed) least = std::min(least, distance(probe, other / 4, v, position));
        }
        sum += std::pow(std::max(0.0, least / allowed - 1), 2);
      };
      std::ranges::for_each(probes_[side / 4].samples, add);
      std::ranges::for_each(probes_[side / 4].feet, add);
    }
    return sum;
  }

  /// Gives each sample at `v` to the quad there that is now nearest.
  void deal_again(int v) {
    std::vector<Vec3> samples;
    const std::span<const int> sides = rings_.sides_from(v);
    for (const int side : sides)
      std::ranges::copy(std::exchange(probes_[side / 4].samples, {}), std::back_inserter(samples));
    for (const Vec3& sample : samples) {
      const int nearest = std::ranges::min(sides, {}, [&](int side) { return distance(sample, side / 4); });
      probes_[nearest / 4].samples.push_back(sample);
    }
    for (const int side : sides) measure(side / 4);
  }

  /// Small steps do not find the way up a thin spike. Along a line, that way may first lead away from the point.
  std::vector<Vec3> leaps_toward(const Vec3& point, int v) const {
    const Vec3 way = point - draped_.positions()[v];
    if (draped_.foothold(v).line < 0) return {way, way / 2};
    const Vec3 along = way.norm() * draped_.tangents(v)[0];
    std::vector<Vec3> leaps;
    for (const double share : {0.5, 0.75, 1.0, 1.25, 1.5}) leaps.insert(leaps.end(), {share * along, -share * along});
    return leaps;
  }

  /// Moves the vertices of these quads, to lower a miss. Returns the quads that changed.
  std::vector<int> tighten(std::span<const int> quads, double miss, const Vec3& farthest) {
    constexpr double aim = 0.7;  // Of the miss.
    // A lost spike is worth worse quads than a rounded ridge is.
    const bool is_gross = miss > gross_miss();
    const double weight = is_gross ? 200 : 20;
    const double least_soundness = is_gross ? 0.25 : 0.4;
    std::vector<int> moved;
    for (const int v : vertices_of(rings_, quads)) {
      const auto cost = [&](int, const Vec3& p, double too_much) {
        const double of_shape = shape_cost(draped_, v, p, too_much);
        return of_shape < too_much ? of_shape + weight * excess(v, p, aim * miss) : of_shape;
      };
      const std::vector<Vec3> leaps = is_gross ? leaps_toward(farthest, v) : std::vector<Vec3>();
      if (!search_place(draped_, v, Ground::surface, least_soundness, cost, leaps)) continue;
      deal_again(v);
      moved.push_back(v);
    }
    return quads_around(rings_, moved);
  }

  DrapedQuads& draped_;
  const QuadRings& rings_;
  std::span<const Quad> quads_;
  /// A miss that is not worth a move.
  double negligible_;
  /// Per quad.
  std::vector<Probes> probes_;
};

}  // namespace

Buffer<Quad> tighten_quads(DrapedQuads& draped) {
  Buffer<Quad> quads = with_nearer_diagonals(draped);
  Tightener(draped, quads).run();
  return quads;
}

}  // namespace subfield
