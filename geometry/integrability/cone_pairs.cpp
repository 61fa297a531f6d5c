#include "subfield/geometry/integrability/cone_pairs.h"

#include <algorithm>
#include <deque>
#include <optional>

#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/integrability/singularity_repair.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

/// Halfedges in a row. Moving index along it leaves a negative cone at its start, and a positive one at its end.
using Path = std::deque<int>;

/// Moving index along an edge adds to its misfit. So a pair lowers the energy most along a path on which the misfit is
/// negative, and its best length is where that gain meets the cost, which grows with the square.
class PairFinder {
 public:
  PairFinder(const PhaseField& phases, const ConformalScale& scale, const std::vector<bool>& eligible)
      : phases_(phases), mesh_(phases.mesh()), scale_(scale), eligible_(eligible), now_(scale.fit(phases.turns())) {}

  double energy() const { return energy_of(now_); }

  struct Pair {
    Path path;
    double energy_after;
  };

  /// It goes `share` of the way that would be best for a single pair.
  std::optional<Pair> best_pair(double share) const {
    std::optional<Pair> best;
    for (const int seed : seeds()) {
      const Path path = with_best_length(grown_from(seed), share);
      if (path.empty()) continue;
      const double after = energy_with(path);
      if (after < (best ? best->energy_after : energy())) best = {path, after};
    }
    return best;
  }

 private:
  double energy_of(const ConformalScale::Fit& fit) const {
    double energy = 0;
    for (int v = 0; v < mesh_.vertex_count(); ++v) energy += eligible_[v] ? fit.energies[v] : 0;
    return energy;
  }

  double step() const { return 2 * pi / phases_.n(); }
  double gain(int h) const { return -now_.misfit[h]; }
  double slope(int h) const { return gain(h) / mesh_.edge(h).norm(); }
  bool is_open(int v) const { return eligible_[v] && !phases_.on_held_line(v) && !mesh_.on_boundary(v); }
  bool can_take(int v, int sign) const { return phases_.numerator(v) == 0 && is_comfortable_cone(phases_, v, sign); }

  /// Edges spread over the mesh in proportion to the energy on them.
  std::vector<int> seeds() const {
    constexpr int count = 24;
    std::vector<int> edges;
    std::vector<double> running{0};
    for (int h = 0; h < mesh_.halfedge_count(); ++h) {
      if (gain(h) <= 0 || !is_open(mesh_.tail(h)) || !is_open(mesh_.head(h))) continue;
      edges.push_back(h);
      running.push_back(running.back() + gain(h) * gain(h));
    }
    std::vector<int> chosen;
    for (int i = 0; i < count && running.back() > 0; ++i) {
      const double share = (i + 0.5) / count * running.back();
      chosen.push_back(edges[std::upper_bound(running.begin(), running.end(), share) - running.begin() - 1]);
    }
    return chosen;
  }

  /// The steepest edge that takes the path's end, or its start, farther from the other; -1 if none gains.
  int steepest_extension(const Path& path, bool at_end) const {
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

  Path grown_from(int seed) const {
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

  double gain_of(const Path& path) const {
    double sum = 0;
    for (const int h : path) sum += gain(h);
    return sum;
  }

  double energy_with(const Path& path) const {
    std::vector<double> turns = phases_.turns();
    for (const int h : path) turns[mesh_.twin(h)] = -(turns[h] += step());
    return energy_of(scale_.fit(turns));
  }

  /// It loses its weaker ends until it is as long as is best, and both ends can carry their cones.
  Path with_best_length(Path path, double share) const {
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

  const PhaseField& phases_;
  const TriangleMesh& mesh_;
  const ConformalScale& scale_;
  const std::vector<bool>& eligible_;
  ConformalScale::Fit now_;
};

/// Per vertex, whether its component has one of the faces.
std::vector<bool> on_components_of(const Topology& mesh, std::span<const int> faces) {
  const Components components(mesh);
  std::vector<bool> chosen(components.count(), faces.empty());
  for (const int f : faces) chosen[components.of_face[f]] = true;
  std::vector<bool> vertices(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) vertices[v] = chosen[components.of_vertex[v]];
  return vertices;
}

}  // namespace

int add_cone_pairs(PhaseField& phases, std::span<const Lock> locks, const ConePairOptions& options) {
  constexpr int most_pairs = 24;
  constexpr double enough = 0.2;         // Of the energy at first. It leaves less than half of the shear.
  constexpr double least_worth = 0.007;  // Of the same. A pair that takes up less only clutters the map.
  const ConformalScale scale(phases, locks, options.concern);
  const std::vector<bool> eligible = on_components_of(phases.mesh(), options.faces);
  double at_first = 0;
  int pairs = 0;
  for (; pairs < most_pairs; ++pairs) {
    const PairFinder finder(phases, scale, eligible);
    if (pairs == 0) at_first = finder.energy();
    const int still_needed = options.least_pairs - pairs;
    if (still_needed <= 0 && finder.energy() <= enough * at_first) break;
    const std::optional<PairFinder::Pair> pair = finder.best_pair(1.0 / std::max(1, still_needed));
    if (!pair || (still_needed <= 0 && finder.energy() - pair->energy_after < least_worth * at_first)) break;
    for (const int h : pair->path) phases.move_index_along(h, 1);
  }
  return pairs;
}

std::vector<int> twisted_tori(const TriangleMesh& mesh, const DirectionalField& field) {
  const Components components(mesh);
  std::vector<bool> is_flat_torus(components.count());
  for (int c = 0; c < components.count(); ++c)
    is_flat_torus[c] = components.closed[c] && components.euler_characteristic[c] == 0;
  for (const Singularity& singularity : field.singularities)
    is_flat_torus[components.of_vertex[singularity.vertex]] = false;
  if (std::find(is_flat_torus.begin(), is_flat_torus.end(), true) == is_flat_torus.end()) return {};

  const Seams seams = find_seams(mesh, field.matching, field.n);
  std::vector<int> twisted;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int c = components.of_face[face_of(h)];
    if (!is_flat_torus[c] || seams.combed(mesh, field.matching, field.n, h) == 0) continue;
    twisted.push_back(face_of(h));
    is_flat_torus[c] = false;
  }
  return twisted;
}

}  // namespace subfield
