#include "subfield/geometry/conforming/rewiring.h"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "subfield/geometry/conforming/quad_edits.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

constexpr double fair_merit = 0.45;

/// The quads around some vertices, in which those can be moved by trial. Its numbers are its own.
class Neighbourhood {
 public:
  Neighbourhood(QuadList quads, std::span<const int> inner, std::span<const Foothold> footholds)
      : quads_(std::move(quads)) {
    for (const FacingQuad& quad : quads_) vertices_.insert(vertices_.end(), quad.corners.begin(), quad.corners.end());
    sort_unique(vertices_);
    for (const int v : vertices_) footholds_.push_back(footholds[v]);
    for (int q = 0; q < std::ssize(quads_); ++q) {
      for (int& v : quads_[q].corners) {
        const bool moves = std::ranges::binary_search(inner, v) && !footholds[v].is_fixed;
        v = place_in(vertices_, v);
        if (moves) quads_at_[v].push_back(q);
      }
    }
  }

  void smooth(const SurfaceWalker& walker, std::initializer_list<double> steps) {
    for (const double step : steps) {
      for (const auto& [v, around] : quads_at_) improve(v, around, step, walker);
    }
  }

  /// The worst quads count by far the most.
  double cost() const { return cost_of(numbers_below(static_cast<int>(quads_.size()))); }

  double least_merit() const {
    double least = 1;
    for (const FacingQuad& quad : quads_) least = std::min(least, merit_at(quad));
    return least;
  }

  /// Gives the footholds their new places, and returns the quads in their numbers.
  QuadList commit(std::span<Foothold> footholds) {
    for (std::size_t v = 0; v < vertices_.size(); ++v) footholds[vertices_[v]] = footholds_[v];
    for (FacingQuad& quad : quads_) {
      for (int& v : quad.corners) v = vertices_[v];
    }
    return quads_;
  }

 private:
  double cost_of(std::span<const int> quads) const {
    constexpr double steepness = 12;
    double cost = 0;
    for (const int q : quads) cost += std::exp(-steepness * merit_at(quads_[q]));
    return cost;
  }

  double merit_at(const FacingQuad& quad) const {
    const auto& [a, b, c, d] = quad.corners;
    return merit_of(QuadShape({place(a), place(b), place(c), place(d)}), quad.normal);
  }

  const Vec3& place(int v) const { return footholds_[v].position; }

  /// To the middle of its quads, or by a share of its distance from their corners.
  void improve(int v, std::span<const int> around, double share, const SurfaceWalker& walker) {
    Vec3 way = Vec3::Zero();
    double reach = 0;
    for (const int q : around) {
      for (const int other : quads_[q].corners) {
        way += (place(other) - place(v)) / (3.0 * static_cast<double>(around.size()));
        reach += share * (place(other) - place(v)).norm() / (3.0 * static_cast<double>(around.size()));
      }
    }
    const Vec3 first = quads_[around.front()].normal.unitOrthogonal();
    const Vec3 second = quads_[around.front()].normal.cross(first);
    std::vector<Vec3> steps{reach * first, -reach * first};
    if (footholds_[v].line < 0) steps.insert(steps.end(), {reach * second, -reach * second, way});
    const Foothold start = footholds_[v];
    Foothold best = start;
    double least = cost_of(around);
    for (const Vec3& step : steps) {
      footholds_[v] = walker.moved(start, step, first);
      if (const double cost = cost_of(around); cost < least) std::tie(least, best) = std::pair(cost, footholds_[v]);
    }
    footholds_[v] = best;
  }

  QuadList quads_;
  std::vector<int> vertices_;
  std::vector<Foothold> footholds_;
  /// By each vertex that may move.
  std::map<int, std::vector<int>> quads_at_;
};

class Rewirer {
 public:
  Rewirer(const SheetQuads& sheet, Rim rim)
      : features_(sheet.quads.features),
        draped_(sheet.quads, sheet.surface),
        quads_at_(draped_->rings().vertex_count()) {
    const QuadRings& rings = draped_->rings();
    const std::vector<bool> is_sharp = sharp_sides(rings, features_);
    draped_.hold_bends();
    for (int v = 0; v < rings.vertex_count(); ++v) {
      footholds_.push_back(draped_->foothold(v));
      footholds_[v].position = sheet.quads.mesh.vertices[v];
    }
    for (int side = 0; side < rings.side_count(); ++side) {
      if (!is_sharp[side]) continue;
      sharp_edges_.insert(std::minmax({rings.tail(side), rings.head(side)}));
      Foothold& foothold = footholds_[rings.tail(side)];
      foothold.is_fixed = foothold.is_fixed || foothold.line < 0 || (rim == Rim::stays && rings.twin(side) < 0);
    }
    for (int q = 0; q < rings.quad_count(); ++q) add({rings.quad(q), draped_->grid().normals[q]});
  }

  /// Worst first, for as long as it has tries.
  bool run(int tries) {
    bool has_changed = false;
    while (!worst_first_.empty() && tries > 0) {
      const int q = worst_first_.extract(worst_first_.begin()).value().second;
      if (is_gone_[q]) continue;
      --tries;
      has_changed = mend(q) || has_changed;
    }
    return has_changed;
  }

  LinedQuads result() const {
    std::vector<int> numbers;
    Buffer<Vec3> vertices;
    for (int count = 0; const Foothold& foothold : footholds_) {
      numbers.push_back(quads_at_[numbers.size()].empty() ? -1 : count++);
      vertices.push_back(foothold.position);
    }
    Buffer<Quad> faces;
    for (std::size_t q = 0; q < quads_.size(); ++q) {
      if (!is_gone_[q]) faces.push_back(quads_[q].corners);
    }
    return welded({{std::move(vertices), std::move(faces)}, features_}, numbers);
  }

 private:
  void add(const FacingQuad& quad) {
    const int q = static_cast<int>(quads_.size());
    quads_.push_back(quad);
    is_gone_.push_back(false);
    std::array<Vec3, 4> corners;
    for (int c = 0; c < 4; ++c) {
      quads_at_[quad.corners[c]].push_back(q);
      corners[c] = footholds_[quad.corners[c]].position;
    }
    if (const double merit = merit_of(QuadShape(corners), quad.normal); merit < fair_merit)
      worst_first_.emplace(merit, q);
  }

  std::vector<int> quads_around(std::span<const int> vertices) const {
    std::vector<int> quads;
    for (const int v : vertices) quads.insert(quads.end(), quads_at_[v].begin(), quads_at_[v].end());
    sort_unique(quads);
    return quads;
  }

  bool is_free(int v) const { return !footholds_[v].is_fixed && footholds_[v].line < 0; }

  /// Its own vertices, and those of the quads beyond its sides.
  std::vector<int> vertices_near(const Quad& quad) const {
    std::vector<int> vertices;
    for (const int other : quads_around(quad)) {
      const Quad& corners = quads_[other].corners;
      if (std::ranges::count_if(corners, [&](int v) { return std::ranges::count(quad, v) > 0; }) > 1)
        vertices.insert(vertices.end(), corners.begin(), corners.end());
    }
    sort_unique(vertices);
    return vertices;
  }

  std::vector<QuadList> edits_of(const Quad& quad, const QuadList& around, std::span<const int> inner) const {
    std::vector<QuadList> edits;
    for (int c = 0; c < 4; ++c) {
      const int next_corner = quad[(c + 1) % 4];
      for (int steps = 1; steps <= 2 && !sharp_edges_.contains(std::minmax(quad[c], next_corner)); ++steps) {
        if (std::optional<QuadList> rotated = with_edge_rotated(around, quad[c], next_corner, steps))
          edits.push_back(*rotated);
      }
      if (is_free(quad[c])) edits.push_back(with_quad_closed(around, quad[c], quad[c ^ 2]));
    }
    for (QuadList& edit : edits) {
      for (const int v : inner) {
        if (is_free(v) && is_simple(edit)) dissolve_doublet(edit, v);
      }
    }
    std::erase_if(edits, std::not_fn(is_simple));
    return edits;
  }

  /// An edit has to gain more than moves alone do, as it adds irregular vertices.
  bool mend(int q) {
    constexpr double share_for_moves = 0.8;
    constexpr double share_for_edit = 0.6;
    const std::vector<int> inner = vertices_near(quads_[q].corners);
    const std::vector<int> old = quads_around(inner);
    const QuadList around = gathered(quads_, old);
    std::vector<Neighbourhood> trials{{around, inner, footholds_}};
    for (QuadList& edit : edits_of(quads_[q].corners, around, inner))
      trials.emplace_back(std::move(edit), inner, footholds_);
    const double before = trials.front().cost();
    const double worst = trials.front().least_merit();
    parallel_blocks(static_cast<int>(trials.size()), 1, [&](int i, int) {
      trials[i].smooth(draped_->walker(), {0.3, 0.2, 0.1, 0.04});
    });
    auto best = std::ranges::min_element(trials, {}, &Neighbourhood::cost);
    if (best->cost() > share_for_edit * trials.front().cost()) best = trials.begin();
    if (!(best->cost() < share_for_moves * before) || best->least_merit() < worst) return false;
    for (const int gone : old) {
      is_gone_[gone] = true;
      for (const int v : quads_[gone].corners) std::erase(quads_at_[v], gone);
    }
    for (const FacingQuad& quad : best->commit(footholds_)) add(quad);
    return true;
  }

  Features features_;
  RedrapedQuads draped_;
  std::vector<Foothold> footholds_;
  std::set<std::pair<int, int>> sharp_edges_;
  /// All that there have been.
  QuadList quads_;
  std::vector<bool> is_gone_;
  std::vector<std::vector<int>> quads_at_;
  std::set<std::pair<double, int>> worst_first_;
};

}  // namespace

bool rewire_worst_quads(SheetQuads& sheet, Rim rim) {
  constexpr int least_tries = 30;
  constexpr int quads_per_try = 50;
  const QuadMesh& mesh = sheet.quads.mesh;
  const auto is_poor = [&](int q) {
    const QuadShape shape(corners_of(mesh.faces[q], mesh.vertices));
    return merit_of(shape, shape.normal) < fair_merit;
  };
  if (parallel_filter(sheet.quad_count(), is_poor).empty()) return false;
  Rewirer rewirer(sheet, rim);
  if (!rewirer.run(least_tries + sheet.quad_count() / quads_per_try)) return false;
  sheet.quads = rewirer.result();
  return true;
}

}  // namespace subfield
