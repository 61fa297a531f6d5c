#include "subfield/geometry/cones/pair_finder.h"

#include <algorithm>

#include "subfield/geometry/cones/singularity_repair.h"

namespace subfield {

PairFinder::PairFinder(const PhaseField& phases, std::vector<double> turns, const ConformalScale& scale,
                       const std::vector<bool>& eligible)
    : phases_(phases),
      mesh_(phases.mesh()),
      turns_(std::move(turns)),
      scale_(scale),
      eligible_(eligible),
      now_(scale.fit(turns_)) {}

double PairFinder::energy_of(const ConformalScale::Fit& fit) const {
  double energy = 0;
  for (int v = 0; v < mesh_.vertex_count(); ++v) energy += eligible_[v] ? fit.energies[v] : 0;
  return energy;
}

double PairFinder::energy_with(const Path& halfedges) const {
  std::vector<double> turns = turns_;
  for (const int h : halfedges) turns[mesh_.twin(h)] = -(turns[h] += step());
  return energy_of(scale_.fit(turns));
}

bool PairFinder::can_take(int v, int sign) const {
  return phases_.numerator(v) == 0 && is_comfortable_cone(phases_, v, sign);
}

double PairFinder::gain_of(const Path& path) const {
  double sum = 0;
  for (const int h : path) sum += gain(h);
  return sum;
}

/// The steepest edge that takes the path's end, or its start, farther from the other; -1 if none gains.
int PairFinder::steepest_extension(const Path& path, bool at_end) const {
  const int tip = at_end ? mesh_.head(path.back()) : mesh_.tail(path.front());
  const Vec3& other = at_end ? mesh_.corner(path.front()) : mesh_.corner(next(path.back()));
  int best = -1;
  mesh_.for_each_outgoing(tip, [&](int out) {
    const int h = at_end ? out : mesh_.twin(out);
    const bool goes_farther = (mesh_.corner(next(out)) - other).norm() > (mesh_.position(tip) - other).norm();
    if (goes_farther && is_open(mesh_.head(out)) && slope(h) > (best < 0 ? 0 : slope(best))) best = h;
  });
  return best;
}

PairFinder::Path PairFinder::grown_from(int seed) const {
  Path path{seed};
  for (bool grew = true; grew;) {
    const int after = steepest_extension(path, true);
    if (after >= 0) path.push_back(after);
    const int before = steepest_extension(path, false);
    if (before >= 0) path.push_front(before);
    grew = after >= 0 || before >= 0;
  }
  return path;
}

std::vector<PairFinder::Path> PairFinder::promising_paths(int count) const {
  std::vector<int> edges;
  std::vector<double> running{0};
  for (int h = 0; h < mesh_.halfedge_count(); ++h) {
    if (gain(h) <= 0 || !is_open(mesh_.tail(h)) || !is_open(mesh_.head(h))) continue;
    edges.push_back(h);
    running.push_back(running.back() + gain(h) * gain(h));
  }
  std::vector<Path> paths;
  for (int i = 0; i < count && running.back() > 0; ++i) {
    const double share = (i + 0.5) / count * running.back();
    paths.push_back(grown_from(edges[std::upper_bound(running.begin(), running.end(), share) - running.begin() - 1]));
  }
  return paths;
}

/// It loses its weaker ends until it is as long as is best, and both ends can carry their cones.
PairFinder::Path PairFinder::with_best_length(Path path, double share) const {
  double left = gain_of(path);
  const double cost = energy_with(path) - energy() + 2 * step() * left;
  const double wanted = share * (cost > 0 ? step() * left * left / cost : left);
  while (!path.empty()) {
    const bool start_fits = can_take(mesh_.tail(path.front()), -1);
    const bool end_fits = can_take(mesh_.head(path.back()), 1);
    const bool at_start = !start_fits || (end_fits && slope(path.front()) < slope(path.back()));
    const double loss = gain(at_start ? path.front() : path.back());
    if (start_fits && end_fits && left - loss / 2 < wanted) break;
    left -= loss;
    at_start ? path.pop_front() : path.pop_back();
  }
  return path;
}

std::optional<PairFinder::Pair> PairFinder::best_pair(std::span<const Path> paths, double share) const {
  std::optional<Pair> best;
  for (const Path& whole : paths) {
    const Path path = with_best_length(whole, share);
    if (path.empty()) continue;
    const double after = energy_with(path);
    if (after < (best ? best->energy_after : energy())) best = {path, after};
  }
  return best;
}

}  // namespace subfield
