#include "subfield/geometry/cones/even_cells.h"

#include <algorithm>

#include "subfield/geometry/cones/pair_finder.h"

namespace subfield {
namespace {

/// The mean squared strain, were the map conformal. Rectangles take up half of it, so that lengths spread by 0.17.
constexpr double even_enough = 0.06;

class CellEvener {
 public:
  CellEvener(PhaseField& phases, std::span<const Lock> locks, const FieldScale& sizes)
      : phases_(phases),
        mesh_(phases.mesh()),
        area_(total_area(mesh_)),
        wanted_turns_(sizes.conformal_turns(mesh_)),
        scale_(phases, locks, ConformalScale::Concern::even_cells),
        everywhere_(mesh_.vertex_count(), true) {
    look_again();
  }

  double energy() const { return finder_->energy(); }

  /// Each cone that gains by it moves along one edge. False if that gains next to nothing.
  bool slide_cones() {
    constexpr double least_worth = 0.01;  // Of the energy.
    const double before = energy();
    // Cones that are near each other may together go too far.
    for (PairFinder::Path steps = best_steps(least_worth * before / 20); !steps.empty();
         steps.resize(steps.size() / 2)) {
      move_along(steps, 1);
      look_again();
      if (energy() < before) return energy() < (1 - least_worth) * before;
      move_along(steps, -1);
    }
    if (energy() != before) look_again();
    return false;
  }

  /// False if none is worth two more irregular vertices on each of so many copies.
  bool add_pair(int copies) {
    constexpr int path_count = 64;
    constexpr std::size_t tried_paths = 3;
    constexpr double least_worth = 0.02;  // Of the energy.
    constexpr double ample_worth = 0.003;
    std::vector<PairFinder::Path> paths = finder_->promising_paths(path_count);
    std::ranges::stable_sort(paths, std::greater<>(), [&](const PairFinder::Path& path) { return promise_of(path); });
    paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
    paths.resize(std::min(paths.size(), tried_paths));
    const std::optional<PairFinder::Pair> pair = finder_->best_pair(paths, 1);
    if (!pair || energy() - pair->energy_after < copies * std::min(least_worth * energy(), ample_worth)) return false;
    move_along(pair->path, 1);
    look_again();
    return true;
  }

 private:
  void look_again() {
    std::vector<double> turns = phases_.turns();
    for (std::size_t h = 0; h < wanted_turns_.size(); ++h) turns[h] -= wanted_turns_[h];
    finder_.emplace(phases_, std::move(turns), scale_, everywhere_);
  }

  void move_along(const PairFinder::Path& halfedges, int sign) {
    for (const int h : halfedges) phases_.move_index_along(h, sign);
  }

  /// About how much the energy falls as index moves along edges with this gain and length. The cost is that of a pair
  /// in the open plane.
  double fall(double gain, double length) const {
    constexpr double pair_cost = 0.25;
    return 2 * finder_->step() * gain - pair_cost * std::pow(finder_->step() * length, 2) / area_;
  }

  /// The `fall` of the path's best part.
  double promise_of(PairFinder::Path path) const {
    double gain = finder_->gain_of(path);
    double length = 0;
    for (const int h : path) length += mesh_.edge(h).norm();
    double best = 0;
    while (!path.empty()) {
      best = std::max(best, fall(gain, length));
      const bool at_start = finder_->slope(path.front()) < finder_->slope(path.back());
      const int weaker = at_start ? path.front() : path.back();
      gain -= finder_->gain(weaker);
      length -= mesh_.edge(weaker).norm();
      at_start ? path.pop_front() : path.pop_back();
    }
    return best;
  }

  /// For each cone the halfedge along which index is to move, the best first. No two share a vertex.
  PairFinder::Path best_steps(double least_fall) const {
    std::vector<std::pair<double, int>> steps;
    for (const auto& [v, numerator] : phases_.singularities()) {
      if (!finder_->is_open(v)) continue;
      const int sign = numerator > 0 ? 1 : -1;
      mesh_.for_each_outgoing(v, [&](int out) {
        const int to = mesh_.head(out);
        const int h = sign > 0 ? out : mesh_.twin(out);
        const double own = fall(finder_->gain(h), mesh_.edge(h).norm());
        if (own > least_fall && finder_->is_open(to) && (phases_.numerator(to) == -sign || finder_->can_take(to, sign)))
          steps.emplace_back(own, h);
      });
    }
    std::ranges::sort(steps, std::greater<>());
    std::vector<bool> is_taken(mesh_.vertex_count(), false);
    PairFinder::Path halfedges;
    for (const auto& [own, h] : steps) {
      if (is_taken[mesh_.tail(h)] || is_taken[mesh_.head(h)]) continue;
      is_taken[mesh_.tail(h)] = is_taken[mesh_.head(h)] = true;
      halfedges.push_back(h);
    }
    return halfedges;
  }

  PhaseField& phases_;
  const TriangleMesh& mesh_;
  double area_;
  std::vector<double> wanted_turns_;
  ConformalScale scale_;
  std::vector<bool> everywhere_;
  /// For the phases as they are.
  std::optional<PairFinder> finder_;
};

}  // namespace

void even_out_cells(PhaseField& phases, std::span<const Lock> locks, const FieldScale& sizes, int copies) {
  // A pair needs room: this many squares of the smoothing length.
  constexpr double room_per_pair = 8;
  const double most_pairs =
      std::min(60.0, total_area(phases.mesh()) / (room_per_pair * std::pow(sizes.smoothing_length(), 2)));
  CellEvener evener(phases, locks, sizes);
  for (int pairs = 0;; ++pairs) {
    while (evener.energy() > even_enough && evener.slide_cones()) {
    }
    if (evener.energy() <= even_enough || pairs + 1 > most_pairs || !evener.add_pair(copies)) break;
  }
}

}  // namespace subfield
